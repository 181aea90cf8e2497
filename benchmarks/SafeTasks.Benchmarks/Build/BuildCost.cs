using System.Diagnostics;

namespace SafeTasks.Benchmarks.Build;

/// <summary>
/// What SafeTasks adds to a build, beside System.Text.Json's generator on the same records. The time in generators and analyzers
/// comes from the compiler's own accounting, as with <c>-p:ReportAnalyzer=true</c>, so BenchmarkDotNet does not drive this.
/// </summary>
internal static class BuildCost
{
    private const int Count = 500;

    public static IEnumerable<Figure> Measure(int repeats)
    {
        var safeTasks = new CompilerRun("SafeTasks.Generator");
        var json = new CompilerRun("System.Text.Json.SourceGeneration");
        Func<BuildTime>[] builds =
        [
            () => safeTasks.Build(Records(Count).Concat(Tasks(Count, "[DistributedTask] ", "[Capture] ", "partial "))),
            () => json.Build(Records(Count).Concat(Tasks(Count)).Append(JsonContext(Count))),
            () => safeTasks.Build(Records(Count / 10).Concat(Tasks(Count / 10, "[DistributedTask] ", "[Capture] ", "partial "))),
            () => safeTasks.Build(Records(Count).Concat(Tasks(Count))),
        ];

        // The first rounds warm the JIT, as earlier builds do for the compiler server. Rounds interleave, so noise falls on all alike.
        const int WarmUps = 3;
        var rounds = Enumerable.Range(0, WarmUps + repeats).Select(_ => builds.Select(Collected).ToList()).ToList()[WarmUps..];
        var times = builds.Select((_, i) =>
            new BuildTime(Median(i, time => time.Generator), Median(i, time => time.Analyzers), Median(i, time => time.Whole))).ToList();
        if (times is not [var ours, var theirs, var tenth, var withoutTasks])
            throw new UnreachableException();

        Console.WriteLine($"\n{Count} tasks: {ours}\nSystem.Text.Json: {theirs}\n{Count / 10} tasks: {tenth}\nNo tasks: {withoutTasks}");
        return
        [
            new("BuildCost: generator and analyzers / System.Text.Json's generator", ours.Tools / theirs.Tools, 1),
            new("BuildCost: whole compilation / the same with System.Text.Json", ours.Whole / theirs.Whole),
            new($"BuildCost: {Count} tasks / {Count / 10} tasks", ours.Tools / tenth.Tools, 12),
            new("BuildCost: share of a compilation with no tasks", withoutTasks.Tools / withoutTasks.Whole, 0.05),
        ];

        TimeSpan Median(int build, Func<BuildTime, TimeSpan> part) =>
            rounds.Select(round => part(round[build])).Order().ElementAt(repeats / 2);
    }

    private static BuildTime Collected(Func<BuildTime> build)
    {
        GC.Collect();
        return build();
    }

    private static IEnumerable<string> Records(int count) => Enumerable.Range(0, count).Select(i => $"""
        using System;
        using System.Collections.Generic;
        namespace Shop;
        public sealed record Order{i}(int Id, string Customer, decimal Total, DateTime At, List<string> Tags);
        """);

    private static IEnumerable<string> Tasks(int count, string task = "", string capture = "", string partial = "") =>
        Enumerable.Range(0, count).Select(i => $$"""
        using System.Linq;
        using SafeTasks;
        namespace Shop;
        public static partial class Job{{i}}
        {
            {{task}}public static {{partial}}decimal Price(int quantity, {{capture}}Order{{i}} order) =>
                order.Tags.Any(tag => tag.Length > quantity) ? Discount(order.Total) : order.Total * quantity;

            private static decimal Discount(decimal total) => System.Math.Round(total * 0.9m, 2);
        }
        """);

    private static string JsonContext(int count) => $"""
        using System.Text.Json.Serialization;
        namespace Shop;
        {string.Concat(Enumerable.Range(0, count).Select(i => $"[JsonSerializable(typeof(Order{i}))]"))}
        internal partial class Orders : JsonSerializerContext;
        """;
}
