using SafeTasks;

#if UPGRADED
List<int> list = [1, 2];
var older = new SafeTaskSerializerOptions { MaxFormat = 2 };
var keys = new Microsoft.AspNetCore.DataProtection.EphemeralDataProtectionProvider();
Write(new Job.CompareClosure("tree", list, [3]), older);
Write(new Job.CompareClosure("graph", list, list), older);
Write(new Job.CompareClosure("checked", list, [3]), options: null);
Write(new Job.CompareClosure("protected", list, [3]), new() { Protector = keys.CreateProtector("jobs") });

static void Write(ITaskClosure closure, SafeTaskSerializerOptions? options) =>
    Console.WriteLine(Convert.ToHexString(SafeTaskSerializer.Serialize(closure, options)));
#else
await using var worker = new SafeTaskWorker(SafeTasks.Generated.UpgradingTasks.Catalog);
while (Console.ReadLine() is { } line)
{
    try
    {
        await worker.RunAsync(Convert.FromHexString(line));
    }
    catch (SafeTaskSerializationException refusal) when (refusal.MayNeedNewerBuild)
    {
        Console.WriteLine("needs a newer build");
    }
}
#endif

internal static partial class Job
{
    [DistributedTask]
    public static void Compare([Capture] string name, [Capture] List<int> first, [Capture] List<int> second) =>
        Console.WriteLine($"{name} {first == second}");
}
