using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>Rows of 100 bytes go to a silo and back, over loopback TCP. Times are for one row.</summary>
internal static partial class ClusterEcho
{
    private const string Name = "100-byte rows echoed through a silo";
    private const int RowBytes = 100;
    private const int Rows = 327_500;
    private const int RowsInChunk = (64 * 1024) / RowBytes;
    private const int RowsCalledSingly = 5_000;
    private const int InFlight = 8;

    [DistributedTask]
    public static partial byte[] Echo(byte[] row) => row;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> SmallRows(Timing timing)
    {
        var cluster = Loopback.Create();
        using var silo = await cluster.StartSiloAsync();
        using var client = await cluster.StartClientAsync();
        var engine = client.Services.GetRequiredService<SafeTaskEngine>();
        var grains = client.Services.GetRequiredService<IClusterClient>();
        byte[][] rows = [.. Enumerable.Range(0, Rows).Select(i => Enumerable.Repeat((byte)i, RowBytes).ToArray())];
        var ours = Work.Async(() => EchoAsync(engine, rows), Rows);

        // The same bytes with no rows to encode: the most that the transport can do.
        var chunk = new byte[RowsInChunk * RowBytes];
        var bare = Work.Async(() => CallAsync(grains, Rows / RowsInChunk, _ => chunk), Rows);
        yield return Figure.Ratio(Name, "bare 64 KB grain calls", await timing.RatioAsync(ours, bare), target: 1.5);

        var singly = Work.Async(() => CallAsync(grains, RowsCalledSingly, i => rows[i]), RowsCalledSingly);
        yield return Figure.Ratio(Name, "a grain call for each row, 8 at a time", await timing.RatioAsync(ours, singly), target: 1.0 / 25);

        await client.StopAsync();
        await silo.StopAsync();
    }

    private static async Task EchoAsync(SafeTaskEngine engine, byte[][] rows)
    {
        var bytes = 0L;
        await foreach (var row in engine.Parallelize(rows).Map(new EchoClosure()).ToAsyncEnumerable())
            bytes += row.Length;

        if (bytes != Rows * RowBytes)
            throw new InvalidOperationException("Some rows did not come back.");
    }

    private static Task CallAsync(IGrainFactory grains, int calls, Func<int, byte[]> payload) =>
        Task.WhenAll(Enumerable.Range(0, InFlight).Select(async lane =>
        {
            var grain = grains.GetGrain<IEchoGrain>(lane);
            for (var i = lane; i < calls; i += InFlight)
                await grain.EchoAsync(payload(i));
        }));
}

public interface IEchoGrain : IGrainWithIntegerKey
{
    Task<Immutable<byte[]>> EchoAsync([Immutable] byte[] bytes);
}

public sealed class EchoGrain : Grain, IEchoGrain
{
    public Task<Immutable<byte[]>> EchoAsync(byte[] bytes) => Task.FromResult(bytes.AsImmutable());
}
