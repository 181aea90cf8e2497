using Library;
using SafeTasks;

var tally = new Tally();
tally.Add(21);
await using var engine = new LocalEngine();
Console.WriteLine(await engine.RunAsync(new Job.TwiceClosure(tally)));

internal static partial class Job
{
    [DistributedTask]
    public static partial int Twice([Capture] Tally tally) => 2 * tally.Sum;

#if WITH_MISTAKE
    [DistributedTask]
    public static partial void Log([Capture] TextWriter log) => log.WriteLine();
#endif
}
