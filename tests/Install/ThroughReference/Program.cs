using Library;
using Model;
using SafeTasks;

var tally = new Tally();
tally.Add(21);
await using var engine = new LocalEngine();
Console.WriteLine(await engine.RunAsync(new Job.TwiceClosure(tally)));

var account = new Account();
account.Deposit(5);
Console.WriteLine(await engine.RunAsync(new Job.TotalClosure(account)));

internal static partial class Job
{
    [DistributedTask]
    public static partial int Twice([Capture] Tally tally) => 2 * tally.Sum;

    [DistributedTask]
    public static partial int Total([Capture] Account account) => account.Total();

#if WITH_MISTAKE
    [DistributedTask]
    public static partial void Log([Capture] TextWriter log) => log.WriteLine();
#endif
}
