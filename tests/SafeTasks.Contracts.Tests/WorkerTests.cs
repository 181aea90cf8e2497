using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Generated;

namespace SafeTasks.Contracts.Tests;

public sealed partial class WorkerTests : IDisposable
{
    private readonly Journal _journal = new();
    private readonly ServiceProvider _services;

    public WorkerTests() => _services = new ServiceCollection().AddSingleton(_journal).AddScoped<Unit>()
        .AddSafeTaskWorker(new TaskCatalog([TaskDefinition.Of<GreetClosure>()]))
        .AddSafeTaskWorker(SafeTasksContractsTestsTasks.Catalog)
        .BuildServiceProvider(validateScopes: true);

    private SafeTaskWorker Worker => _services.GetRequiredService<SafeTaskWorker>();

    public void Dispose() => _services.Dispose();

    [Fact]
    public async Task Each_job_gets_its_captures_a_scope_and_its_resources()
    {
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");

        await Worker.RunAsync(SafeTaskSerializer.Serialize(new GreetClosure(1.5, "a")));
        await Worker.RunAsync(SafeTaskSerializer.Serialize(new GreetClosure(2.5, "b")), attempt: 3);

        Assert.Equal(["1.5 to a, attempt 1", "closed a", "closed unit", "2.5 to b, attempt 3", "closed b", "closed unit"], _journal.Lines);
    }

    [Fact]
    public async Task A_failure_is_thrown_as_it_is_and_not_retried()
    {
        await Assert.ThrowsAsync<TimeoutException>(() => Worker.RunAsync(SafeTaskSerializer.Serialize(new FailClosure())));

        Assert.Equal(["failing", "closed unit"], _journal.Lines);
    }

    [Theory]
    [InlineData(Place.Task)]
    [InlineData(Place.Factory)]
    [InlineData(Place.Dispose)]
    public async Task A_jobs_own_timeout_or_refusal_is_not_taken_for_the_workers(Place place)
    {
        Task<SafeTaskJobException> FailureAsync(bool isTimeout) => Assert.ThrowsAsync<SafeTaskJobException>(
            () => Worker.RunAsync(SafeTaskSerializer.Serialize(new MisleadClosure(place, isTimeout))));

        var (timeout, refusal) = (await FailureAsync(isTimeout: true), await FailureAsync(isTimeout: false));

        Assert.IsType<TaskCanceledException>(timeout.InnerException);
        Assert.IsType<SafeTaskSerializationException>(refusal.InnerException);
        Assert.Equal(TaskDefinition.Of<MisleadClosure>().Id, timeout.TaskId);
        Assert.DoesNotContain("secret", timeout.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_finished_job_is_not_called_cancelled_because_its_dispose_was()
    {
        var bytes = SafeTaskSerializer.Serialize(new MisleadClosure(Place.Dispose, IsTimeout: true));
        using var cancellation = new CancellationTokenSource();
        _journal.Running = cancellation.Cancel;

        await Assert.ThrowsAsync<SafeTaskJobException>(() => Worker.RunAsync(bytes, cancellation.Token));

        Assert.True(cancellation.IsCancellationRequested);
    }

    [Fact]
    public async Task Disposing_the_worker_cancels_its_job()
    {
        var job = Worker.RunAsync(SafeTaskSerializer.Serialize(new WaitClosure()));
        await _journal.Started.Task;

        await Worker.DisposeAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);
    }

    [Fact]
    public async Task Cancellation_reaches_the_task()
    {
        using var cancellation = new CancellationTokenSource();
        var job = Worker.RunAsync(SafeTaskSerializer.Serialize(new WaitClosure()), cancellation.Token);
        await _journal.Started.Task;

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);
        Assert.Equal(["closed unit"], _journal.Lines);
    }

    [Fact]
    public async Task A_worker_scoped_resource_lasts_until_the_worker_is_disposed()
    {
        var (worker, bytes) = (Worker, SafeTaskSerializer.Serialize(new ShareClosure("pool")));
        await Task.WhenAll(worker.RunAsync(bytes), worker.RunAsync(bytes));
        Assert.Empty(_journal.Lines);

        await worker.DisposeAsync();

        Assert.Equal(["closed pool"], _journal.Lines);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => worker.RunAsync(bytes));
    }

    [Fact]
    public async Task Bytes_that_are_no_registered_job_are_refused()
    {
        await using var worker = new SafeTaskWorker(new TaskCatalog([TaskDefinition.Of<TwiceClosure>()]));
        async Task<string> RefusalOf(byte[] bytes) =>
            (await Assert.ThrowsAsync<SafeTaskSerializationException>(() => worker.RunAsync(bytes))).Message;

        Assert.Contains("no registered catalog", await RefusalOf(SafeTaskSerializer.Serialize(new FailClosure())),
            StringComparison.Ordinal);
        Assert.Contains("cannot run as a job", await RefusalOf(SafeTaskSerializer.Serialize(new TwiceClosure())), StringComparison.Ordinal);
        Assert.Contains("not a SafeTasks closure", await RefusalOf("{}"u8.ToArray()), StringComparison.Ordinal);
    }

    [DistributedTask]
    private static int Greet(
        [Capture] double amount, [Resource] Unit unit, [Resource(nameof(Open))] Line line, [Resource] Journal journal, TaskContext context)
    {
        journal.Lines.Add($"{amount} to {line.Name}, attempt {context.Attempt}");
        return 0;
    }

    [DistributedTask]
    private static void Fail([Resource] Unit unit, [Resource] Journal journal)
    {
        journal.Lines.Add("failing");
        throw new TimeoutException();
    }

    [DistributedTask]
    private static Task Wait([Resource] Unit unit, [Resource] Journal journal, CancellationToken cancellationToken)
    {
        journal.Started.SetResult();
        return Task.Delay(Timeout.Infinite, cancellationToken);
    }

    [DistributedTask]
    private static void Share([Resource(nameof(Open), Scope = ResourceScope.Worker)] Line line)
    {
    }

    [DistributedTask]
    private static int Twice(int row) => 2 * row;

    [DistributedTask]
    private static void Mislead(
        [Capture] Place place, [Capture] bool isTimeout, [Resource(nameof(Lay))] Trap trap, [Resource] Journal journal)
    {
        journal.Running?.Invoke();
        trap.Spring(Place.Task);
    }

    private static Trap Lay([Capture] Place place, [Capture] bool isTimeout) => new Trap(place, isTimeout).Spring(Place.Factory);

    private static Line Open([Capture] string name, [Resource] Journal journal) => new(name, journal);

    public enum Place
    {
        Task,
        Factory,
        Dispose,
    }

    private sealed class Trap(Place place, bool isTimeout) : IDisposable
    {
        public Trap Spring(Place now) => now != place ? this
            : isTimeout ? throw new TaskCanceledException("secret")
            : throw new SafeTaskSerializationException("other", "", "refused");

        public void Dispose() => Spring(Place.Dispose);
    }

    private sealed class Journal
    {
        public List<string> Lines { get; } = [];

        public Action? Running { get; set; }

        public TaskCompletionSource Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private record Line(string Name, Journal Journal) : IDisposable
    {
        public void Dispose() => Journal.Lines.Add($"closed {Name}");
    }

    private sealed record Unit(Journal Journal) : Line("unit", Journal);
}
