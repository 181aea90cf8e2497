using System.Diagnostics;
using SafeTasks.Behaviour;

namespace SafeTasks.Isolation.Tests;

public enum Harm
{
    Exit,
    Overflow,
    ThrowOnAThread,
    FailFast,
}

#pragma warning disable SAFE106 // The tests need to know which process a task is in.
public static partial class Harms
{
    [DistributedTask]
    public static string PrintAndRead([Capture] int lines)
    {
        for (var i = 0; i < lines; i++)
        {
            Console.WriteLine($"line {i} of the output");
            Console.Error.WriteLine($"line {i} of the errors");
        }

        return Console.ReadLine();
    }

    [DistributedTask]
    public static void EndProcess([Capture] Harm harm)
    {
        Console.Error.WriteLine("a secret row");
        switch (harm)
        {
            case Harm.Exit:
                Environment.Exit(3);
                break;
            case Harm.Overflow:
                Recurse(0);
                break;
            case Harm.ThrowOnAThread:
                new Thread(() => throw new IOException("stray")).Start();
                Thread.Sleep(Timeout.Infinite);
                break;
            case Harm.FailFast:
                Environment.FailFast("gave up");
                break;
        }
    }

    [DistributedTask]
    public static int ExitOnce(int x, TaskContext context)
    {
        if (context.Attempt == 1)
            Environment.Exit(0);

        return context.Attempt;
    }

    [DistributedTask]
    public static Task Wait([Resource] Probe probe)
    {
        probe.Record("waiting");
        return Probe.UntilAsync(() => probe.Count("go") > 0);
    }

    [DistributedTask]
    public static void Block(int x, [Resource] Probe probe)
    {
        probe.Record($"blocked {Environment.ProcessId}");
        Thread.Sleep(Timeout.Infinite);
    }

    [DistributedTask]
    public static int LeaveAThread()
    {
        new Thread(() => Thread.Sleep(Timeout.Infinite)) { IsBackground = false }.Start();
        return Environment.ProcessId;
    }

    /// <summary>Its process is the driver of another worker, and is killed while that one hangs.</summary>
    [DistributedTask]
    public static async Task DriveAndDie([Resource] Probe probe)
    {
        await using var engine = new IsolatedEngine(new() { ConfigureServices = WorkersProbe.AddServices });
        _ = engine.Parallelize([0]).ForEachAsync(new BlockClosure());
        await Probe.UntilAsync(() => probe.Count("blocked") > 0);
        Process.GetCurrentProcess().Kill();
    }

    private static int Recurse(int depth) => depth < 0 ? 0 : Recurse(depth + 1) + 1;
}
