using System.Diagnostics;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>The peak working set of a whole driver process and a whole worker process, with default options.</summary>
internal static partial class ClusterBroadcast
{
    private const string Name = "Peak memory for a 300 MB broadcast, over five jobs";
    private const string ClusterVariable = "SAFETASKS_BENCHMARK_CLUSTER";
    private const int Bytes = 300_000_000;
    private const int Jobs = 5;

    private static double Peak => (double)Process.GetCurrentProcess().PeakWorkingSet64 / Bytes;

    [DistributedTask]
    public static partial double LookUp(int index, [Capture] Broadcast<double[]> table) => table.Value[index];

    [DistributedTask]
    public static partial void StopWorker([Resource] IHostApplicationLifetime worker) => worker.StopApplication();

    [Benchmark]
    public static async IAsyncEnumerable<Figure> PeakMemory(Timing timing)
    {
        var cluster = Loopback.Create();
        Environment.SetEnvironmentVariable(ClusterVariable, JsonSerializer.Serialize(cluster));
        var worker = NewProcess.CallAsync(ServeAsync);
        using var client = await cluster.StartClientAsync();
        var engine = client.Services.GetRequiredService<SafeTaskEngine>();

        var table = Enumerable.Range(0, Bytes / sizeof(double)).Select(i => (double)i).ToArray();
        int[] indexes = [0, 1, table.Length / 2, table.Length - 1];
        for (var job = 0; job < Jobs; job++)
        {
            var found = await engine.Parallelize(indexes).Map(new LookUpClosure(Broadcast.Of(table))).CollectAsync();
            if (!found.SequenceEqual(indexes.Select(index => table[index])))
                throw new InvalidOperationException("The broadcast did not arrive whole.");
        }

        await engine.RunAsync(new StopWorkerClosure());
        yield return Figure.Amount($"{Name}, on the driver", Peak, "times its size", target: 3.5);
        yield return Figure.Amount($"{Name}, on the worker", await worker, "times its size", target: 3.5);
    }

    private static async Task<double> ServeAsync()
    {
        using var silo = await JsonSerializer.Deserialize<Loopback>(Environment.GetEnvironmentVariable(ClusterVariable)!)!.StartSiloAsync();

        // The limit ends a worker whose driver has failed.
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        await silo.WaitForShutdownAsync(limit.Token);
        return Peak;
    }
}
