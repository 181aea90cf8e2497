using System.Collections;
using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests;

/// <summary>Jobs that do their work only when their result is enumerated, on a queue that has no use for results.</summary>
public sealed partial class LazyJobTests : IDisposable
{
    private readonly ConcurrentQueue<string> _journal = new();
    private readonly CancellationTokenSource _stop = new(Wait.Limit);
    private readonly ServiceProvider _services;

    public LazyJobTests() => _services = new ServiceCollection()
        .AddSingleton(_journal).AddSingleton(_stop).AddScoped<Unit>().AddSafeTaskWorker(Chores.Catalog).BuildServiceProvider();

    public void Dispose()
    {
        _services.Dispose();
        _stop.Dispose();
    }

    [Fact]
    public async Task Each_kind_runs_once_to_its_end()
    {
        IJobTask[] jobs = [new SequenceClosure(), new CursorClosure(), new StreamClosure(), new AsyncCursorClosure(), new QueryClosure()];

        foreach (var job in jobs)
        {
            _journal.Clear();
            await RunAsync(job);
            Assert.Equal(["done", "scope ended"], _journal);
        }
    }

    [Fact]
    public async Task One_without_an_end_is_cancelled_and_cleans_up()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RunAsync(new EndlessClosure()));

        Assert.Equal(["cleaned up", "scope ended"], _journal);
    }

    private Task RunAsync(IJobTask job) =>
        _services.GetRequiredService<SafeTaskWorker>().RunAsync(SafeTaskSerializer.Serialize(job), _stop.Token);

    [DistributedTask]
    private static IEnumerable<int> Sequence([Resource] Unit unit)
    {
        yield return 1;
        unit.Note("done");
    }

    [DistributedTask]
    private static IEnumerator Cursor([Resource] Unit unit) => Sequence(unit).GetEnumerator();

    [DistributedTask]
    private static async IAsyncEnumerable<int> Stream([Resource] Unit unit)
    {
        yield return 1;
        await Task.Yield();
        unit.Note("done");
    }

    [DistributedTask]
    private static IAsyncEnumerator<int> AsyncCursor([Resource] Unit unit) => Stream(unit).GetAsyncEnumerator();

    [DistributedTask]
    private static Task<IEnumerable<int>> Query([Resource] Unit unit) => Task.FromResult(Sequence(unit).Select(number => -number));

    [DistributedTask]
    private static IEnumerable<int> Endless([Resource] Unit unit, [Resource] CancellationTokenSource stop)
    {
        try
        {
            for (var number = 0; number < 1000; number++)
            {
                stop.Cancel();
                yield return number;
            }
        }
        finally
        {
            unit.Note("cleaned up");
        }
    }
}
