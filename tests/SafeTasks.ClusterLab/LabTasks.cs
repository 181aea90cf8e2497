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

public sealed record Moment(DateTime Local, DateTime Utc, DateTimeOffset Offset, string Text);

public static partial class LabTasks
{
    public static TaskCatalog Catalog => Generated.SafeTasksClusterLabTasks.Catalog;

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
