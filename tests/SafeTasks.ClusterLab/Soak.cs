using System.Diagnostics;

namespace SafeTasks.ClusterLab;

/// <summary>The two long runs of scripts/soak.sh.</summary>
public static class Soak
{
    private const int Rows = 4_000_000;
    private const int Partitions = 40;

    /// <summary>Runs jobs on three workers, and kills one at a random point of each. Every row and the counter are checked.</summary>
    public static async Task<int> KillWorkersAsync(int jobs)
    {
        using var cluster = new ProcessCluster();
        await cluster.StartRedisAsync();
        Dictionary<string, ChildProcess> workers = [];
        workers["w0"] = await cluster.StartWorkerAsync("w0");
        var engine = await cluster.ConnectAsync();
        var (correct, started) = (0, 1);
        for (var job = 1; job <= jobs; job++)
        {
            for (; workers.Count < 3; started++)
                workers[$"w{started}"] = await cluster.StartWorkerAsync($"w{started}");

            await ProcessCluster.WaitForWorkersAsync(engine, workers.Count);
            var (killAt, victim) = (Random.Shared.Next(1, Partitions * 2 / 3), workers.Keys.Shuffle().First());
            var log = new ProgressLog(progress =>
            {
                if (progress.CompletedPartitions == killAt && workers.Remove(victim, out var worker))
                    worker.Kill();
            });
            var clock = Stopwatch.StartNew();
            var isCorrect = await IsCorrectAsync(engine, log, streamed: job % 2 == 0) && workers.Count == 2;
            correct += isCorrect ? 1 : 0;
            Console.WriteLine($"job {job}: {(isCorrect ? "correct" : "WRONG")}, killed {victim} " +
                $"after {killAt} of {Partitions} partitions, {log.Retries} retries, {clock.Elapsed.TotalSeconds:0.0} s");
        }

        Console.WriteLine($"{correct} of {jobs} jobs correct");
        return correct == jobs ? 0 : 1;
    }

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

    private static async Task<bool> IsCorrectAsync(SafeTaskEngine engine, ProgressLog log, bool streamed)
    {
        var counters = new TaskCounters();
        var squares = engine.Parallelize(Enumerable.Range(0, Rows), Partitions)
            .Map(new LabTasks.SquareClosure("", 0)).WithProgress(log).WithCounters(counters);
        var results = streamed ? await squares.ToAsyncEnumerable().ToListAsync() : await squares.CollectAsync();
        return results.SequenceEqual(Enumerable.Range(0, Rows).Select(x => (long)x * x)) && counters["rows"] == Rows;
    }
}
