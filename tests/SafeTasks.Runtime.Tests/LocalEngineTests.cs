using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests;

public sealed partial class LocalEngineTests
{
    private readonly Probe _probe = new();

    [Fact]
    public async Task The_container_gives_one_engine_and_disposes_its_worker_resources()
    {
        var services = _probe.AddTo(new ServiceCollection()).AddSafeTasks().AddSafeTasks(options => options.MaxAttempts = 1);
        using (var provider = services.BuildServiceProvider(validateScopes: true))
        {
            var engine = Assert.Single(provider.GetServices<SafeTaskEngine>());
            await engine.Parallelize([1, 2]).Map(new Resources.UseSharedClosure("shared")).CountAsync();
            var needsRetry = engine.Parallelize([0]).Map(new Faults.FailFirstClosure(0));
            await Assert.ThrowsAsync<SafeTaskFailedException>(() => needsRetry.CountAsync());
            Assert.Equal(["open shared"], _probe.Events);
        }

        Assert.Equal(["open shared", "close shared"], _probe.Events);
    }

    [Fact]
    public async Task A_worker_resource_that_fails_to_close_fails_the_disposal_of_the_engine()
    {
        var engine = CreateEngine(new());
        await engine.RunAsync(new Tasks.UseBrittleClosure());

        await Assert.ThrowsAsync<IOException>(() => engine.DisposeAsync().AsTask());
    }

    [Fact]
    public async Task Loggers_need_no_set_up()
    {
        await using var engine = new LocalEngine();
        Assert.False(await engine.RunAsync(new Tasks.IsLoggingClosure()));
    }

    [Fact]
    public async Task Strict_refuses_a_changed_broadcast_and_later_jobs_get_a_clean_one()
    {
        await using var engine = CreateEngine(new() { Strict = true });
        var shared = Broadcast.Of(new[] { 7 });

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => engine.RunAsync(new Tasks.BumpClosure(shared, By: 1)));

        Assert.Contains("broadcast", error.Message);
        Assert.Equal(1, error.Attempts);
        Assert.Equal(7, await engine.RunAsync(new Tasks.BumpClosure(shared, By: 0)));
    }

    [Fact]
    public async Task Each_attempt_has_its_own_copy_of_the_closure()
    {
        await using var engine = CreateEngine(new());
        Assert.Equal([1, 1, 1], await engine.Parallelize([0, 0, 0], 3).Map(new Tasks.GrowClosure([])).CollectAsync());
    }

    [Fact]
    public async Task Parallelism_is_a_limit_over_all_jobs()
    {
        await using var engine = CreateEngine(new() { Parallelism = 1 });
        await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => engine.Parallelize([1, 2, 3], 3).ForEachAsync(new Tasks.DawdleClosure())));

        Assert.Equal(Enumerable.Repeat<string[]>(["open service", "close service"], 9).SelectMany(pair => pair), _probe.Events);
    }

    [Fact]
    public void Blocking_on_a_job_does_not_need_the_callers_synchronization_context()
    {
        var original = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(new StuckContext());
        try
        {
            using var engine = new LocalEngine();
            var rows = engine.Parallelize([1, 2]).Map(new Basics.AddLaterClosure(1));
            Assert.Equal([2, 3], Wait(rows.CollectAsync()));
            Assert.Equal([2, 3], rows.ToAsyncEnumerable().ToBlockingEnumerable());
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(original);
        }

        static T Wait<T>(Task<T> job) => job.Result;
    }

    [Fact]
    public async Task A_delegate_that_is_no_inline_task_is_refused_even_with_the_analyzer_off()
    {
        await using var engine = new LocalEngine();
        var (rows, offset) = (engine.Parallelize([1]), 1);
        Func<Func<int, int>, Dataset<int>> indirectly = rows.Map;
#pragma warning disable SAFE105
        Assert.Contains("SAFE105", Assert.Throws<NotSupportedException>(() => rows.Map(x => x + offset)).Message);
        Assert.Throws<NotSupportedException>(() => indirectly(x => x));
        Assert.Throws<NotSupportedException>(() => rows.Map(Basics.Add));
        await Assert.ThrowsAsync<NotSupportedException>(() => engine.RunAsync(() => offset));
#pragma warning restore SAFE105
    }

    [Fact]
    public void Options_and_counters_refuse_values_out_of_range()
    {
        Assert.Throws<ArgumentOutOfRangeException>("Parallelism", () => new LocalEngineOptions { Parallelism = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("MaxAttempts", () => new LocalEngineOptions { MaxAttempts = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("RetryDelay", () => new LocalEngineOptions { RetryDelay = TimeSpan.FromSeconds(-1) });

        var counters = new TaskContext().Counters;
        for (var i = 0; i < 10_000; i++)
            counters.Add($"{i}");

        counters.Add("0");
        Assert.Equal(2, counters["0"]);
        Assert.Throws<InvalidOperationException>(() => counters.Add("one too many"));
    }

    private LocalEngine CreateEngine(LocalEngineOptions options)
    {
        options.Services = _probe.AddTo(new ServiceCollection()).BuildServiceProvider();
        return new LocalEngine(options);
    }

    private sealed class StuckContext : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object state)
        {
        }
    }

    internal static partial class Tasks
    {
        [DistributedTask]
        public static Guid UseBrittle([Resource(nameof(OpenBrittle), Scope = ResourceScope.Worker)] Handle handle) => handle.Id;

        [DistributedTask]
        public static bool IsLogging([Resource] ILogger<Probe> typed, [Resource] ILogger plain, [Resource] ILoggerFactory factory) =>
            new[] { typed, plain, factory.CreateLogger("any") }.Any(logger => logger.IsEnabled(LogLevel.Critical));

        [DistributedTask]
        public static Task Dawdle(int x, [Resource] Handle handle) => Task.Delay(5);

#pragma warning disable SAFE104 // These stand for changes that the analyzer cannot see.
        [DistributedTask]
        public static int Bump([Capture] Broadcast<int[]> shared, [Capture] int by) => shared.Value[0] += by;

        [DistributedTask]
        public static int Grow(int x, [Capture] List<int> seen, TaskContext context)
        {
            seen.Add(x);
            return context.Attempt == 1 ? throw new IOException() : seen.Count;
        }
#pragma warning restore SAFE104

        private static Handle OpenBrittle([Resource] Probe probe) => new("brittle", probe, failsToClose: true);
    }
}
