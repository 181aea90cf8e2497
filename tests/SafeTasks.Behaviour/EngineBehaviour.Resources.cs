using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using static SafeTasks.Behaviour.Resources;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    private static readonly string[] OuterThenInner = ["open outer", "open inner", "close inner", "close outer"];

    [Fact]
    public async Task A_resource_is_made_once_for_each_partition_and_outlives_a_lazy_result()
    {
        Assert.Equal(400_000, (await Numbers(400_000, 2).MapPartitions(new LazyClosure()).CollectAsync()).Count);
        Assert.Equal((2, 2), (Probe.Count("open outer"), Probe.Count("close outer")));
    }

    [Fact]
    public async Task No_resource_is_made_for_a_task_that_gets_no_rows()
    {
        await Numbers(0, 3).MapPartitions(new LazyClosure()).CountAsync();
        await Engine.Parallelize([1, 3]).Filter(new Basics.IsEvenClosure()).Map(new UseBothClosure(Trouble.None)).CountAsync();

        Assert.Empty(Probe.Events);
    }

    [Fact]
    public async Task Resources_are_disposed_in_reverse_order()
    {
        await Numbers(5, 1).Map(new UseBothClosure(Trouble.None)).CountAsync();
        Assert.Equal(OuterThenInner, Probe.Events);
    }

    [Theory]
    [InlineData(Trouble.InTask, "task failed", 0L)]
    [InlineData(Trouble.InDispose, "flush failed", null)]
    [InlineData(Trouble.InTask | Trouble.InDispose, "task failed", 0L)]
    public async Task Every_attempt_disposes_everything_whatever_fails(Trouble trouble, string message, long? row)
    {
        var error = await FailsAsync(Numbers(5, 1).Map(new UseBothClosure(trouble)).CollectAsync());

        Assert.Equal((message, row), (error.ExceptionMessage, error.RowIndex));
        Assert.Equal(Enumerable.Repeat(OuterThenInner, 4).SelectMany(events => events), Probe.Events);
    }

    [Fact]
    public async Task A_factory_that_throws_has_the_earlier_resources_disposed()
    {
        var error = await FailsAsync(Numbers(5, 1).Map(new UseBothClosure(Trouble.InFactory)).CountAsync());

        Assert.Equal(("factory failed", null), (error.ExceptionMessage, error.RowIndex));
        Assert.Equal((4, 4, 8), (Probe.Count("open outer"), Probe.Count("close outer"), Probe.Events.Count));
    }

    [Fact]
    public async Task An_unfinished_iterator_is_closed_before_the_resources()
    {
        await Numbers(5, 1).FlatMap(new EndlessClosure()).MapPartitions(new Partitions.FirstClosure()).CountAsync();
        Assert.Equal(["open outer", "iterator closed", "close outer"], Probe.Events);
    }

    [Fact]
    public async Task Asynchronous_disposal_is_preferred()
    {
        await Engine.RunAsync(new UseTwoWayClosure());
        Assert.Equal(["async"], Probe.Events);
    }

    [Fact]
    public async Task Each_attempt_has_its_own_scope_and_a_service_handed_back_by_a_factory_is_disposed_once()
    {
        var ids = await Numbers(6, 3).Map(new UseServiceClosure()).CollectAsync();

        Assert.Equal(3, ids.Distinct().Count());
        Assert.Equal((3, 3), (Probe.Count("open service"), Probe.Count("close service")));
    }

    [Fact]
    public async Task Keyed_and_optional_services_and_loggers_resolve()
    {
        Assert.Equal("urn:hello True", await Engine.RunAsync(new GreetClosure()));
    }

    [Fact]
    public async Task A_missing_service_is_named()
    {
        Assert.Contains("System.IFormatProvider", (await FailsAsync(Engine.RunAsync(new NeedMissingClosure()))).ExceptionMessage);
    }

    [Fact]
    public async Task A_worker_resource_is_shared_by_partitions_and_jobs_with_equal_arguments()
    {
        var (first, second) = (Guid.NewGuid().ToString(), Guid.NewGuid().ToString());
        string[] names = [first, first, second];
        var ids = await Task.WhenAll(names.Select(name => Numbers(16, 16).Map(new UseSharedClosure(name)).CollectAsync()));

        Assert.InRange(ids[0].Concat(ids[1]).Distinct().Count(), 1, Workers);
        Assert.InRange(Probe.Count($"open {first}"), 1, Workers);
        Assert.Empty(ids[0].Intersect(ids[2]));
        Assert.Equal(0, Probe.Count("close"));
    }

    [Fact]
    public async Task A_worker_resource_that_failed_to_open_is_tried_again()
    {
        await Engine.RunAsync(new UseFlakySharedClosure(Guid.NewGuid()));
        Assert.Equal(2, Probe.Count("try"));
    }

    [Fact]
    public async Task A_broadcast_is_decoded_once_for_each_worker_and_never_is_the_drivers_object()
    {
        var table = Enumerable.Range(0, 300_000).Select(x => x * 2.0).ToArray();
        var seen = await Numbers(12, 12).Map(new ReadSharedClosure(Broadcast.Of(table))).CollectAsync();
        var seenAgain = await Numbers(12, 12).Map(new ReadSharedClosure(Broadcast.Of(table.ToArray()))).CollectAsync();

        Assert.Equal(table[^12..].Reverse(), seen.Select(row => row.Value));
        Assert.InRange(seen.Concat(seenAgain).Select(row => row.Instance).Distinct().Count(), 1, Workers);
        Assert.DoesNotContain(table.GetHashCode(), seen.Select(row => row.Instance));
    }

    [Fact]
    public async Task Changing_a_result_that_came_from_a_broadcast_does_not_reach_the_next_job()
    {
        var closure = new ReturnSharedClosure(Broadcast.Of(new[] { 1 }));
        (await Engine.RunAsync(closure))[0] = 2;

        Assert.Equal(1, (await Engine.RunAsync(closure))[0]);
    }
}

[Flags]
public enum Trouble
{
    None = 0,
    InTask = 1,
    InFactory = 2,
    InDispose = 4,
}

public sealed class TwoWay(Probe probe) : IDisposable, IAsyncDisposable
{
    public void Dispose() => probe.Record("sync");

    public async ValueTask DisposeAsync() => probe.Record(await Basics.Later("async"));
}

public static partial class Resources
{
    [DistributedTask]
    public static IEnumerable<int> Lazy([Partition] IEnumerable<int> rows, [Resource(nameof(OpenOuter))] Handle outer) =>
        rows.Select(outer.Use);

    [DistributedTask]
    public static int UseBoth(int x, [Capture] Trouble trouble, [Resource(nameof(OpenInnerAsync))] Handle inner) =>
        trouble.HasFlag(Trouble.InTask) ? throw new IOException("task failed") : inner.Use(x);

    [DistributedTask]
    public static IEnumerable<int> Endless(int x, [Resource(nameof(OpenOuter))] Handle outer, [Resource] Probe probe)
    {
        try
        {
            while (true)
                yield return x;
        }
        finally
        {
            probe.Record(outer.Use("iterator closed"));
        }
    }

    [DistributedTask]
    public static void UseTwoWay([Resource(nameof(OpenTwoWay))] TwoWay resource)
    {
    }

    [DistributedTask]
    public static Guid UseService(int x, [Resource] Handle service, [Resource(nameof(HandBack))] Handle same) =>
        service == same ? service.Id : Guid.Empty;

    [DistributedTask]
    public static string Greet(
        [Resource, FromKeyedServices("greeting")] Uri greeting, [Resource] IFormatProvider? absent, [Resource] ILogger<Probe> logger)
    {
        using (logger.BeginScope("greeting"))
            logger.Log(LogLevel.Trace, default, "hello", null, (text, _) => text);

        return $"{greeting} {absent is null}";
    }

#nullable enable
    [DistributedTask]
    public static string NeedMissing([Resource] IFormatProvider missing) => 1.ToString(missing);
#nullable restore

    [DistributedTask]
    public static Guid UseShared(int x, [Resource(nameof(HandBackShared))] Handle shared) => shared.Use(shared.Id);

    [DistributedTask]
    public static Guid UseFlakyShared([Resource(nameof(OpenFlaky), Scope = ResourceScope.Worker)] Handle shared) => shared.Id;

    [DistributedTask]
    public static int[] ReturnShared([Capture] Broadcast<int[]> table) => table.Value;

#pragma warning disable SAFE106 // The hash code is there to tell instances apart.
    [DistributedTask]
    public static (double Value, int Instance) ReadShared(int x, [Capture] Broadcast<double[]> table) =>
        (table.Value[^(x + 1)], table.Value.GetHashCode());
#pragma warning restore SAFE106

    private static Handle OpenOuter([Resource] Probe probe) => new("outer", probe);

    private static async Task<Handle> OpenInnerAsync(
        [Capture] Trouble trouble, [Resource(nameof(OpenOuter))] Handle outer, [Resource] Probe probe) =>
        await Basics.Later(trouble.HasFlag(Trouble.InFactory))
            ? throw new IOException("factory failed")
            : new Handle(outer.Use("inner"), probe, trouble.HasFlag(Trouble.InDispose));

    private static TwoWay OpenTwoWay([Resource] Probe probe) => new(probe);

    private static Handle HandBack([Resource] Handle service) => service;

    private static Handle HandBackShared([Resource(nameof(OpenSharedAsync), Scope = ResourceScope.Worker)] Handle shared) => shared;

    private static async Task<Handle> OpenSharedAsync([Capture] string name, [Resource] Probe probe)
    {
        await Task.Delay(20);
        return new Handle(name, probe);
    }

    private static Handle OpenFlaky([Capture] Guid unique, [Resource] Probe probe)
    {
        probe.Record($"try {unique}");
        return probe.Count("try") == 1 ? throw new IOException() : new Handle("flaky", probe);
    }
}
