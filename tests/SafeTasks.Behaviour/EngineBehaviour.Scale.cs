using static SafeTasks.Behaviour.Basics;
using static SafeTasks.Behaviour.Scale;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task A_reduce_goes_on_past_a_slow_partition_and_still_keeps_input_order()
    {
        const int Count = 80;
        var rows = Numbers(Count, Count).Map(new FirstWaitsForTheRestClosure(Count));
        var expected = Enumerable.Range(0, Count).GroupBy(x => x % 3, (key, xs) => (key, string.Concat(xs.Select(x => $"{x},"))));

        Assert.Equal(expected, await rows.ReduceByKey(new JoinClosure()).CollectAsync());
    }

    [Fact]
    public async Task Partitions_that_wait_for_a_retry_hold_back_the_source()
    {
        const int Enough = 40 * 65_536;
        await using var engine = CreateEngine(options => options.RetryDelay = TimeSpan.FromHours(1));
        using var cancellation = new CancellationTokenSource();
        var read = 0;
        var source = Enumerable.Range(0, Enough).Where(_ => Interlocked.Increment(ref read) > 0);
        var job = engine.Parallelize(source, 1).ForEachAsync(new FailAtOnceClosure(), cancellation.Token);

        await Probe.UntilAsync(() => Probe.Count("failed") >= (DriverSchedules ? 2 : 1));
        for (var before = 0; before < Volatile.Read(ref read); await Task.Delay(300))
            before = Volatile.Read(ref read);

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => job);
        Assert.InRange(read, 2, Enough / 2);
    }
}

public static partial class Scale
{
    [DistributedTask]
    public static async Task<(int, string)> FirstWaitsForTheRest(int x, [Capture] int count, [Resource] Probe probe)
    {
        probe.Record("ran");
        await Probe.UntilAsync(() => x > 0 || probe.Count("ran") >= count);
        return (x % 3, $"{x},");
    }

    [DistributedTask]
    public static void FailAtOnce(int x, [Resource] Probe probe)
    {
        probe.Record("failed");
        throw new IOException();
    }
}
