using System.Net;
using System.Net.Sockets;
using BenchmarkDotNet.Attributes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Concurrency;
using SafeTasks.Generated;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>Rows of 100 bytes go to a silo and back, over loopback TCP. Times are for one row.</summary>
public partial class ClusterEcho
{
    private const int RowBytes = 100;
    private const int Rows = 327_500;
    private const int RowsInChunk = (64 * 1024) / RowBytes;
    private const int RowsCalledSingly = 5_000;
    private const int InFlight = 8;

    private readonly byte[][] _rows = [.. Enumerable.Range(0, Rows).Select(i => Enumerable.Repeat((byte)i, RowBytes).ToArray())];
    private readonly byte[] _chunk = new byte[RowsInChunk * RowBytes];
    private IHost _silo = null!;
    private IHost _client = null!;

    [DistributedTask]
    public static partial byte[] Echo(byte[] row) => row;

    [GlobalSetup]
    public async Task StartAsync()
    {
        var (siloPort, gatewayPort) = FreePorts();
        _silo = await StartAsync(host => host.UseOrleans(silo =>
            silo.UseLocalhostClustering(siloPort, gatewayPort).AddSafeTasksWorker(SafeTasksBenchmarksTasks.Catalog)));
        _client = await StartAsync(host => host.UseOrleansClient(client =>
            client.UseLocalhostClustering(gatewayPort).AddSafeTasksEngine()));
        if (await SafeTasks() != Rows * RowBytes)
            throw new InvalidOperationException("Some rows did not come back.");
    }

    [GlobalCleanup]
    public async Task StopAsync()
    {
        await _client.StopAsync();
        await _silo.StopAsync();
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public async Task<long> SafeTasks()
    {
        var bytes = 0L;
        var engine = _client.Services.GetRequiredService<SafeTaskEngine>();
        await foreach (var row in engine.Parallelize(_rows).Map(new EchoClosure()).ToAsyncEnumerable())
            bytes += row.Length;
        return bytes;
    }

    [Benchmark(OperationsPerInvoke = RowsCalledSingly)]
    public Task CallPerRow() => CallAsync(RowsCalledSingly, i => _rows[i]);

    /// <summary>The same bytes in calls of 64 KB, with no rows to encode: the most that the transport can do.</summary>
    [Benchmark(OperationsPerInvoke = Rows, Baseline = true)]
    public Task BareChunks() => CallAsync(Rows / RowsInChunk, _ => _chunk);

    private static async Task<IHost> StartAsync(Action<HostApplicationBuilder> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        configure(builder);
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }

    private static (int, int) FreePorts()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    private Task CallAsync(int calls, Func<int, byte[]> payload) => Task.WhenAll(Enumerable.Range(0, InFlight).Select(async lane =>
    {
        var grain = _client.Services.GetRequiredService<IClusterClient>().GetGrain<IEchoGrain>(lane);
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
