using System.Globalization;
using System.Linq.Expressions;
using Hangfire;
using Hangfire.Common;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests.Parity;

public sealed class AsPlainJobs() : JobBehaviour(asTask: false);

public sealed class AsTasks() : JobBehaviour(asTask: true);

/// <summary>Each test runs twice with the same expectations: on a method as a plain Hangfire job, and on that method as a task.</summary>
public abstract class JobBehaviour(bool asTask) : IAsyncLifetime
{
    private JobHost _host = null!;

    public async Task InitializeAsync()
    {
        Errands.Log.Clear();
        _host = await JobHost.StartAsync(
            services => services.AddScoped<Tenant>().AddSingleton<JobActivator, TenantActivator>()
                .AddSafeTaskJobs(tasks => tasks.UseJobCulture = true),
            Chores.Catalog);
    }

    public async Task DisposeAsync() => await _host.DisposeAsync();

    [Fact]
    public async Task Filters_surround_the_method_and_it_sees_what_they_set_up()
    {
        var id = Enqueue(Either(() => Errands.Look(41, null, null), new Errands.LookClosure(41)));

        Assert.Equal("42", (await _host.Storage.ReachedAsync(id, "Succeeded"))["Result"]);
        Assert.Equal("urgent", (await _host.Storage.ReachedAsync(id, "Enqueued"))["Queue"]);
        Assert.Equal(
            ["creating", "Enqueued", "Processing", "flowing on-thread traced", $"job {id} set True", "result 42", "Succeeded"],
            Errands.Log);
    }

    [Fact]
    public async Task Ambient_state_survives_an_await()
    {
        var id = Enqueue(Either(() => Errands.LookLater(), new Errands.LookLaterClosure()));

        Assert.DoesNotContain("Result", await _host.Storage.ReachedAsync(id, "Succeeded"));
        Assert.Equal(["creating", "Enqueued", "Processing", "flowing traced", "result ", "Succeeded"], Errands.Log);
    }

    [Fact]
    public async Task Services_come_from_the_activators_scope_and_an_unregistered_class_is_constructed()
    {
        var job = asTask ? SafeTaskJob.From(new Errands.ServeClosure()) : Job.FromExpression<Clerk>(clerk => clerk.ServeAsync());
        var parameters = new Dictionary<string, object> { ["tenant"] = "acme" };

        var id = ((IBackgroundJobClientV2)_host.Jobs).Create(job, new EnqueuedState(), parameters);

        await _host.Storage.ReachedAsync(id, "Succeeded");
        Assert.Equal(["serving acme", "left acme"], Errands.Log);
    }

    [Fact]
    public async Task A_result_reaches_continuations_of_either_kind()
    {
        var parent = Enqueue(Either(() => Errands.Add(2, 3), new Errands.AddClosure(2, 3)));

        await _host.Storage.ReachedAsync(_host.Jobs.ContinueJobWith(parent, () => Errands.Print("plain", null)), "Succeeded");
        await _host.Storage.ReachedAsync(_host.Jobs.ContinueJobWith(parent, new Errands.PrintClosure("task", null)), "Succeeded");

        Assert.Equal(["plain 5", "task 5"], Errands.Log);
    }

    [Fact]
    public async Task An_argument_is_kept_when_there_is_no_result_to_replace_it()
    {
        var sum = new Sum(9);

        var id = Enqueue(Either(() => Errands.Print("own", sum), new Errands.PrintClosure("own", sum)));

        await _host.Storage.ReachedAsync(id, "Succeeded");
        Assert.Equal(["own 9"], Errands.Log);
    }

    [Fact]
    public async Task A_failure_is_retried_as_its_attribute_says_and_then_reaches_a_continuation()
    {
        var parent = Enqueue(Either(() => Errands.Fail(), new Errands.FailClosure()));
        var mourner = Either(() => Errands.Mourn(null), new Errands.MournClosure());

        var child = _host.Jobs.Create(mourner, new AwaitingState(parent, new EnqueuedState(), JobContinuationOptions.OnlyOnDeletedState));

        await _host.Storage.ReachedAsync(child, "Succeeded");
        Assert.Equal(["failing", "failing", "failing", "Too slow."], Errands.Log);
        Assert.Equal("System.TimeoutException", (await _host.Storage.ReachedAsync(parent, "Failed"))["ExceptionType"]);
    }

    [Fact]
    public async Task A_refusal_that_the_method_itself_throws_is_an_ordinary_failure()
    {
        var id = Enqueue(Either(() => Errands.ReadUnknownBytes(), new Errands.ReadUnknownBytesClosure()));

        await _host.Storage.EndsAsAsync(id, "Failed");

        Assert.Equal(["reading"], Errands.Log);
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    public async Task Only_a_method_that_gives_up_at_shutdown_goes_back_to_its_queue(bool finishes, int queued)
    {
        var id = Enqueue(Either(() => Errands.Linger(finishes, default), new Errands.LingerClosure(finishes)));
        await Wait.UntilAsync(() => Errands.Log.Contains("started"), () => "The job did not start.");

        await _host.StopAsync();

        var monitor = _host.Storage.GetMonitoringApi();
        await Wait.UntilAsync(() => monitor.EnqueuedCount("default") + monitor.SucceededListCount() > 0, () => _host.Storage.StateOf(id));
        Assert.Equal(finishes, _host.Storage.StateOf(id) == "Succeeded");
        Assert.Equal(queued, monitor.EnqueuedCount("default"));
        Assert.Equal(["started"], Errands.Log);
    }

    [Fact]
    public async Task The_culture_is_the_one_that_made_the_job()
    {
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");

        await _host.Storage.ReachedAsync(Enqueue(Either(() => Errands.Format(1.5), new Errands.FormatClosure(1.5))), "Succeeded");

        Assert.Equal(["1,5"], Errands.Log);
    }

    private Job Either(Expression<Action> call, IJobTask closure) => asTask ? SafeTaskJob.From(closure) : Job.FromExpression(call);

    private Job Either(Expression<Func<Task>> call, IJobTask closure) => asTask ? SafeTaskJob.From(closure) : Job.FromExpression(call);

    private string Enqueue(Job job) => _host.Jobs.Create(job, new EnqueuedState());
}
