using System.Diagnostics;

namespace SafeTasks.ClusterLab;

/// <summary>Runs jobs on worker processes, harms the workers during each, and checks every row and a counter.</summary>
public sealed class Soak(int seed) : IDisposable
{
    private const int Rows = 200_000;
    private const int Partitions = 40;
    private const int Keys = 1000;

    // One to crash, one to fall sick or shut down, and one that is left alone. A fourth starts meanwhile, as a spare.
    private const int WorkersInJob = 3;

    private readonly ProcessCluster _cluster = new() { ProbeTimeout = TimeSpan.FromSeconds(1) };
    private readonly Random _random = new(seed);
    private readonly List<Task<Worker>> _workers = [];
    private int _started;
    private int _lostUnplanned;

    private enum Crash { None, Kill, ShortFreeze, LongFreeze }

    private enum Trouble { None, Sick, Shutdown }

    private enum Reading { Collect, Stream, ReduceByKey }

    public async Task<int> RunAsync(int jobs)
    {
        await _cluster.StartRedisAsync();
        await ReadyWorkersAsync();
        var engine = await _cluster.ConnectAsync(options => options.WorkerTimeout = TimeSpan.FromSeconds(15));
        var correct = 0;
        var clock = Stopwatch.StartNew();
        for (var job = 1; job <= jobs; job++)
        {
            Console.Write($"job {job}: ");
            correct += await RunJobAsync(engine) ? 1 : 0;
        }

        // Workers that nobody harmed are declared dead when the machine is too busy to let them answer Orleans' probes.
        Console.WriteLine($"{correct} of {jobs} jobs correct in {clock.Elapsed.TotalSeconds:0} s, seed {seed}; " +
            $"{_lostUnplanned} workers were lost without being killed");
        return correct == jobs ? 0 : 1;
    }

    public void Dispose() => _cluster.Dispose();

    private static async Task<bool> IsCorrectAsync(SafeTaskEngine engine, ProgressLog log, Reading reading)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var counters = new TaskCounters();
        var numbers = Enumerable.Range(0, Rows);
        var expected = numbers.Select(x => (Key: x % Keys, Square: (long)x * x));
        var pairs = engine.Parallelize(numbers, Partitions)
            .Map(new LabTasks.SlowSquareClosure(Keys)).WithProgress(log).WithCounters(counters);
        if (reading == Reading.ReduceByKey)
        {
            expected = expected.GroupBy(pair => pair.Key, (key, same) => (key, same.Sum(pair => pair.Square)));
            pairs = pairs.ReduceByKey(new LabTasks.AddClosure());
        }

        var results = reading == Reading.Stream
            ? await pairs.ToAsyncEnumerable(patience.Token).ToListAsync()
            : await pairs.CollectAsync(patience.Token);
        return results.SequenceEqual(expected) && counters["rows"] == Rows;
    }

    private static async Task CrashAsync(ChildProcess worker, Crash crash, Task jobEnded)
    {
        if (crash == Crash.Kill)
        {
            worker.Kill();
        }
        else if (crash != Crash.None)
        {
            // A long freeze ends only when the job has done without the worker, which then wakes up in mid-attempt.
            worker.Freeze();
            await (crash == Crash.LongFreeze ? jobEnded : Task.Delay(TimeSpan.FromSeconds(1)));
            worker.Thaw();
        }
    }

    private async Task<bool> RunJobAsync(SafeTaskEngine engine)
    {
        var crash = _random.Next(10) switch
        {
            < 3 => Crash.None,
            < 7 => Crash.Kill,
            < 9 => Crash.ShortFreeze,
            _ => Crash.LongFreeze,
        };
        var trouble = crash == Crash.None || _random.Next(2) == 0
            ? _random.GetItems([Trouble.Sick, Trouble.Sick, Trouble.Shutdown], 1)[0]
            : Trouble.None;
        var reading = (Reading)_random.Next(3);
        var crashAt = _random.Next(1, Partitions * 2 / 3);
        var troubleAt = _random.Next(1, Partitions * 2 / 3);
        var pick = _random.Next(WorkersInJob);

        var workers = await ReachWorkersAsync(engine);
        var crashing = workers[pick];
        var troubled = workers[(pick + 1) % WorkersInJob];
        var ended = new TaskCompletionSource();
        var harming = Task.CompletedTask;
        var log = new ProgressLog(progress =>
        {
            if (progress.Phase == 0 && progress.CompletedPartitions == crashAt)
                harming = CrashAsync(crashing.Process, crash, ended.Task);

            if (progress.Phase == 0 && progress.CompletedPartitions == troubleAt && trouble == Trouble.Sick)
                troubled.Process.Tell(Roles.FallSick);

            if (progress.Phase == 0 && progress.CompletedPartitions == troubleAt && trouble == Trouble.Shutdown)
                troubled.Process.Terminate();
        });

        var clock = Stopwatch.StartNew();
        string verdict;
        try
        {
            verdict = await IsCorrectAsync(engine, log, reading) ? "correct" : "WRONG";
        }
        catch (Exception error)
        {
            verdict = $"FAILED ({error.GetType().Name}: {error.Message})";
        }

        Console.WriteLine($"{verdict}, {reading}, {crash} of {crashing.Name} at {crashAt}, {trouble} of {troubled.Name} at {troubleAt}, " +
            $"{log.Retries} retries, {clock.Elapsed.TotalSeconds:0.0} s");
        ended.SetResult();
        await harming;

        // A thawed worker ends itself if Orleans has declared it dead, and otherwise shuts down here.
        if (crash is Crash.Kill or Crash.LongFreeze)
            Retire(crashing).Terminate();

        if (trouble == Trouble.Shutdown)
            Retire(troubled);
        else
            troubled.Process.Tell(Roles.Recover);

        return verdict == "correct";
    }

    private ChildProcess Retire(Worker worker)
    {
        _workers.RemoveAll(starting => starting.IsCompletedSuccessfully && starting.Result == worker);
        return worker.Process;
    }

    /// <summary>Waits until the driver gets work done on enough workers.</summary>
    private async Task<Worker[]> ReachWorkersAsync(SafeTaskEngine engine)
    {
        while (true)
        {
            var workers = await ReadyWorkersAsync();
            var log = new ProgressLog();
            await engine.Parallelize(new int[16], 16).Map(new LabTasks.PauseClosure()).WithProgress(log).CountAsync();
            if (workers.Where(worker => log.Workers.Contains(worker.Name)).ToArray() is { Length: >= WorkersInJob } reached)
                return reached;

            await Task.Delay(200);
        }
    }

    private async Task<Worker[]> ReadyWorkersAsync()
    {
        for (; ; await Task.Delay(50))
        {
            _lostUnplanned += _workers.RemoveAll(worker => worker.IsFaulted || (worker.IsCompleted && worker.Result.Process.HasExited));
            if (_lostUnplanned > _started / 2 && _started > 20)
                throw new InvalidOperationException("Most workers die by themselves. Is the machine overloaded?");

            while (_workers.Count <= WorkersInJob)
                _workers.Add(StartWorkerAsync($"w{_started++}"));

            Worker[] ready = [.. _workers.Where(worker => worker.IsCompletedSuccessfully).Select(worker => worker.Result)];
            if (ready.Length >= WorkersInJob)
                return ready;
        }
    }

    private async Task<Worker> StartWorkerAsync(string name) => new(name, await _cluster.StartWorkerAsync(name));

    private sealed record Worker(string Name, ChildProcess Process);
}
