using System.Collections.Concurrent;
using Hangfire;
using Hangfire.InMemory;
using Hangfire.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests;

/// <summary>The ways in which a server can be set up, and where a task's resources then come from.</summary>
public sealed partial class SetupTests
{
    // One test, because the global setup cannot be undone.
    [Fact]
    public async Task A_server_without_a_container_says_how_to_set_it_up_and_then_serves_the_static_classes()
    {
        using var storage = new InMemoryStorage();
        JobStorage.Current = storage;
        using var server = Serve(storage, new JobActivator());
        var early = BackgroundJob.Enqueue(new GreetClosure("early"));
        Assert.Contains("UseSafeTaskJobs", (await storage.ReachedAsync(early, "Failed"))["ExceptionMessage"], StringComparison.Ordinal);

        GlobalConfiguration.Configuration.UseSafeTaskJobs(Chores.Catalog);
        var first = BackgroundJob.Schedule(new GreetClosure("first"), TimeSpan.Zero);
        var second = BackgroundJob.ContinueJobWith(first, new GreetClosure("second"));
        RecurringJob.AddOrUpdate("daily", new GreetClosure("daily"), Cron.Daily);

        Assert.Equal("\"hello second\"", (await storage.ReachedAsync(second, "Succeeded"))["Result"]);
        using var connection = storage.GetConnection();
        var recurring = Assert.Single(connection.GetRecurringJobs());
        Assert.Equal((Cron.Daily(), "daily"), (recurring.Cron, recurring.Job.GetClosure<GreetClosure>()?.Name));
    }

    [Fact]
    public async Task An_activator_that_makes_the_job_by_hand_leaves_services_to_the_worker_and_supplies_the_rest()
    {
        var journal = new ConcurrentQueue<string>();
        await using var services = new ServiceCollection().AddSingleton(journal).AddScoped<Unit>().BuildServiceProvider();
        await using var worker = new SafeTaskWorker(Chores.Catalog, services);
        using var storage = new InMemoryStorage();
        using var server = Serve(storage, new HandActivator(worker));
        var client = new BackgroundJobClient(storage);

        await storage.ReachedAsync(client.Enqueue(new Chores.NoteClosure("by hand")), "Succeeded");
        var greeting = await storage.ReachedAsync(client.Enqueue(new GreetClosure("Ada")), "Succeeded");

        Assert.Equal(["by hand", "scope ended"], journal);
        Assert.Equal("\"good day Ada\"", greeting["Result"]);
    }

    [Fact]
    public async Task A_constructed_class_is_disposed_before_its_services_and_an_optional_one_is_not_constructed()
    {
        await using var host = await JobHost.StartAsync(services => services.AddKeyedSingleton("key", "keyed"), Chores.Catalog);

        await host.Storage.ReachedAsync(host.Jobs.Enqueue(new UseClosure()), "Succeeded");

        Assert.Equal(["keyed, no greeter", "tool disposed", "scope ended"], host.Journal);
    }

    [Fact]
    public async Task A_missing_interface_is_named()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);

        var failure = await host.Storage.ReachedAsync(host.Jobs.Enqueue(new NeedClosure()), "Failed");

        Assert.Contains("needs the service System.IComparable", failure["ExceptionMessage"], StringComparison.Ordinal);
    }

    private static BackgroundJobServer Serve(JobStorage storage, JobActivator activator) =>
        new(new() { WorkerCount = 1, Activator = activator, SchedulePollingInterval = TimeSpan.FromMilliseconds(50) }, storage);

    [DistributedTask]
    private static string Greet([Capture] string name, [Resource] Greeter greeter) => $"{greeter.Greeting} {name}";

    [DistributedTask]
    private static void Use([Resource] Tool tool, [Resource] Greeter? greeter, [Resource, FromKeyedServices("key")] string text) =>
        tool.Unit.Note($"{text}, {greeter?.Greeting ?? "no greeter"}");

    [DistributedTask]
    private static void Need([Resource] IComparable missing)
    {
    }

    private sealed class Greeter
    {
        public string Greeting { get; init; } = "hello";
    }

    private sealed record Tool(Unit Unit) : IDisposable
    {
        public void Dispose() => Unit.Note("tool disposed");
    }

    private sealed class HandActivator(SafeTaskWorker worker) : JobActivator
    {
        public override object ActivateJob(Type jobType) =>
            jobType == typeof(SafeTaskJob) ? new SafeTaskJob(worker)
            : jobType == typeof(Greeter) ? new Greeter { Greeting = "good day" }
            : base.ActivateJob(jobType);
    }
}
