using System.Globalization;
using BenchmarkDotNet.Reports;

namespace SafeTasks.Benchmarks;

/// <summary>A figure from this run, and the most that it should be. A figure without a limit is only reported.</summary>
internal sealed record Figure(string Name, double Value, double? Limit = null);

/// <summary>The project's speed targets, each a ratio between two benchmarks of one run.</summary>
internal static class Targets
{
    private static readonly (string Type, string Method, string Peer, double? Limit)[] Ratios =
    [
        ("ClosureRoundTrip", "SafeTasks", "MessagePack", 0.85),
        ("ClosureRoundTrip", "SafeTasks", "Hangfire", 1.0 / 75),
        ("ClosureRoundTrip", "SafeTasks", "MemoryPack", null),
        ("ClosureRoundTrip", "SafeTasks", "SystemTextJson", null),
        ("FirstRoundTrip", "SafeTasks", "MessagePack", 0.25),
        ("LargeBroadcast", "SafeTasks", "MemoryPack", 1.5),
        ("RecordRows", "SafeTasks", "MessagePack", 0.8),
        ("Pipeline", "SafeTasks", "Plinq", 0.4),
        ("Pipeline", "SafeTasksRecords", "PlinqRecords", null),
        ("Pipeline", "SafeTasksAsync", "Plinq", null),
        ("WordCount", "SafeTasks", "Plinq", 0.5),
        ("ClusterEcho", "SafeTasks", "CallPerRow", 1.0 / 25),
        ("ClusterEcho", "SafeTasks", "BareChunks", 2),
    ];

    public static IEnumerable<Figure> From(IEnumerable<Summary> summaries)
    {
        var reports = summaries.SelectMany(summary => summary.Reports).Where(report => report.Success).ToDictionary(
            report => (report.BenchmarkCase.Descriptor.Type.Name, report.BenchmarkCase.Descriptor.WorkloadMethod.Name));
        foreach (var (type, method, peer, limit) in Ratios)
        {
            if (reports.TryGetValue((type, method), out var ours) && reports.TryGetValue((type, peer), out var theirs))
                yield return new($"{type}: time of {method} / {peer}", Median(ours) / Median(theirs), limit);
        }

        if (reports.TryGetValue(("ClosureRoundTrip", "WriteToBuffer"), out var write))
            yield return new("ClosureRoundTrip: bytes allocated by a write to a buffer", Allocated(write), 0);
        if (reports.TryGetValue(("Pipeline", "SafeTasks"), out var pipeline))
            yield return new("Pipeline: bytes allocated for each row", Allocated(pipeline) / Engine.Pipeline.Rows, 0.1);
    }

    public static void Print(IReadOnlyList<Figure> figures)
    {
        Console.WriteLine("\n| Figure | Measured | Target | |\n|---|---|---|---|");
        foreach (var (name, value, limit) in figures)
        {
            var verdict = limit is null ? "" : value <= limit ? "met" : "MISSED";
            Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"| {name} | {value:G3} | {limit:G3} | {verdict} |"));
        }
    }

    private static double Median(BenchmarkReport report) => report.ResultStatistics!.Median;

    private static double Allocated(BenchmarkReport report) =>
        report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? double.NaN;
}
