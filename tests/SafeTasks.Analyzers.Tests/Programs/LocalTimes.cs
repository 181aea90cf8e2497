public sealed record Period(DateTime From, DateTime To);

public static partial class Job
{
    [DistributedTask] public static void Purge([Capture] DateTime since) { }
    [DistributedTask] public static void Maybe([Capture] DateTime? since) { }
    [DistributedTask] public static void Within([Capture] Period period) { }
    [DistributedTask] public static void Exactly([Capture] DateTimeOffset since) { }

    public static IJobTask[] Closures(DateTime unknown, bool flag)
    {
        var yesterday = DateTime.Now - TimeSpan.FromDays(1);
        return
        [
            new PurgeClosure(DateTime.Now), // warning SAFE106
            new PurgeClosure(yesterday.AddHours(1)), // warning SAFE106
            new PurgeClosure(unknown.ToLocalTime()), // warning SAFE106
            new PurgeClosure(new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Local)), // warning SAFE106
            new MaybeClosure(flag ? DateTime.Today : null), // warning SAFE106
            new WithinClosure(new(unknown, DateTime.Now)), // warning SAFE106
            new PurgeClosure(DateTime.UtcNow.AddDays(-1)),
            new PurgeClosure(yesterday.ToUniversalTime()),
            new PurgeClosure(DateTime.SpecifyKind(yesterday, DateTimeKind.Unspecified)),
            new PurgeClosure(unknown),
            new ExactlyClosure(DateTime.Now),
            new ExactlyClosure(DateTimeOffset.Now),
        ];
    }

    public static void Inline(Dataset<DateTime> rows)
    {
        rows.Filter(DateTime.Now, (row, now) => row < now); // warning SAFE106
        rows.Filter((Limit: 1, Now: DateTime.Now), (row, given) => row < given.Now); // warning SAFE106
        rows.Filter(DateTime.Now.Year, (row, year) => row.Year < year);
    }
}
