using System.Diagnostics;

namespace SafeTasks.ClusterLab;

public static class MemorySoak
{
    /// <summary>Streams 100-byte rows through two new workers and back, and prints the peak memory of the driver and of a worker.</summary>
    public static async Task<int> StreamAsync(int count)
    {
        using var cluster = new ProcessCluster();
        ChildProcess[] workers = [await cluster.StartWorkerAsync("w0"), await cluster.StartWorkerAsync("w1")];
        var engine = await cluster.ConnectAsync();
        await ProcessCluster.WaitForWorkersAsync(engine, workers.Length);

        var (next, clock) = (0, Stopwatch.StartNew());
        await foreach (var row in engine.Parallelize(MakeRows()).Map(new LabTasks.EchoClosure()).ToAsyncEnumerable())
        {
            if (int.Parse(row.AsSpan(0, 10), null) != next++)
                return 1;
        }

        Console.WriteLine($"{next} rows in {clock.Elapsed.TotalSeconds:0.0} s: " +
            $"driver {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MiB worker {workers.Max(worker => worker.PeakBytes) >> 20} MiB");
        return next == count ? 0 : 1;

        IEnumerable<string> MakeRows()
        {
            var padding = new string('x', 90);
            for (var i = 0; i < count; i++)
                yield return $"{i:D10}{padding}";
        }
    }
}
