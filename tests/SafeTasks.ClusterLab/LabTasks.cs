using System.Diagnostics;

namespace SafeTasks.ClusterLab;

/// <summary>A resource that tells the parent process, through standard output, when it opens and closes.</summary>
public sealed class Witness : IDisposable
{
    public Witness(string worker)
    {
        Worker = worker;
        Console.WriteLine("open");
    }

    public string Worker { get; }

    public long Rows { get; set; }

    public void Dispose() => Console.WriteLine("close");
}

/// <summary>Whether this worker's tasks fail, as they would with a full disk or a lost mount.</summary>
public sealed class Health
{
    public bool IsSick { get; set; }
}

public sealed record Moment(DateTime Local, DateTime Utc, DateTimeOffset Offset, string Text);

public static partial class LabTasks
{
    public static TaskCatalog Catalog => Generated.SafeTasksClusterLabTasks.Catalog;

    [DistributedTask]
    public static string Print(long x) => x.ToString(System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>On the worker named, it stops for good part-way through a partition, when the driver already has some output.</summary>
    [DistributedTask]
    public static long Square(
        int x,
        [Capture] string stallOn,
        [Capture] int stallAfterRows,
        [Resource(nameof(OpenWitness))] Witness witness,
        TaskContext context,
        CancellationToken token)
    {
        if (witness.Rows++ == stallAfterRows && witness.Worker == stallOn)
        {
            Console.WriteLine("stalled");
            token.WaitHandle.WaitOne();
        }

        context.Counters.Add("rows");
        return (long)x * x;
    }

    /// <summary>Waits now and then, so that a partition is under way for a while without costing CPU time.</summary>
    [DistributedTask]
    public static (int, long) SlowSquare(int x, [Capture] int keys, [Resource] Health health, TaskContext context)
    {
        if (x % 1000 == 999)
            Thread.Sleep(10);

        context.Counters.Add("rows");
        return health.IsSick && x % 1000 == 999 ? throw new IOException("The worker is sick.") : (x % keys, (long)x * x);
    }

    [DistributedTask]
    public static long Add(long a, long b) => a + b;

    [DistributedTask]
    public static async Task<int> Pause(int x)
    {
        await Task.Delay(20);
        return x;
    }

    /// <summary>Ends the process at one row. Every row first takes a while, so that others are running beside it.</summary>
    [DistributedTask]
    public static async Task<int> Crash(int x, [Capture] int at)
    {
        await Task.Delay(300);
        if (x == at)
            Process.GetCurrentProcess().Kill();

        return x;
    }

    /// <summary>Keeps a core busy, before and after an await.</summary>
    [DistributedTask]
    public static async Task<int> Spin(int x, [Capture] TimeSpan duration)
    {
        for (var half = 0; half < 2; half++)
        {
            for (var clock = Stopwatch.StartNew(); clock.Elapsed < duration / 2;)
                Thread.SpinWait(100);

            await Task.Yield();
        }

        return x;
    }

    [DistributedTask]
    public static Moment Stamp(Moment moment) => moment with { Text = $"{1.5} {moment.Local:d} {moment.Text.ToUpper(null)}" };

    [DistributedTask]
    public static string Echo(string row) => row;

    // The tests declare these two ids again, as a later build of the same program would.
    [DistributedTask("skew.same-shape")]
    public static string SameShape(int x) => "old";

    [DistributedTask("skew.other-shape")]
    public static string OtherShape(int x, [Capture] int amount) => "old";

    private static Witness OpenWitness([Resource] ILocalSiloDetails silo) => new(silo.Name);
}
