using System.Diagnostics;

namespace SafeTasks.SparkLab;

/// <summary>The value is how many parents up from the worker the process is.</summary>
public enum Victim
{
    Worker,
    Daemon,
    Executor,
}

/// <summary>Kills one of the processes that run a task, once. The file <paramref name="Mark"/> says that it has.</summary>
public sealed record Fault(Victim Victim, string Mark, long AtRow)
{
    public bool Strike()
    {
        if (File.Exists(Mark))
            return false;

        File.WriteAllText(Mark, "");
        var id = Environment.ProcessId;
        for (var up = 0; up < (int)Victim; up++)
            id = int.Parse(File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ')[1], null);

        using var victim = Process.GetProcessById(id);
        victim.Kill();
        return true;
    }
}

public static partial class Faults
{
    /// <summary>The attempt that strikes gives a wrong row, which must never be seen.</summary>
    [DistributedTask]
    public static long Pass(long row, [Capture] Fault fault, TaskContext context)
    {
        context.Counters.Add("rows");
        return row == fault.AtRow && fault.Strike() ? -1 : row;
    }
}
