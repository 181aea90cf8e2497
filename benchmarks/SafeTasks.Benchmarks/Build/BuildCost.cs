namespace SafeTasks.Benchmarks.Build;

/// <summary>
/// What SafeTasks adds to a build, beside System.Text.Json's generator on the same records. The time in generators and analyzers
/// comes from the compiler's own accounting, as with <c>-p:ReportAnalyzer=true</c>.
/// </summary>
internal static class BuildCost
{
    private const int Count = 500;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> FullBuild(Timing timing)
    {
        var safeTasks = new CompilerRun("SafeTasks.Generator");
        var json = new CompilerRun("System.Text.Json.SourceGeneration");
        var ours = Records(Count).Concat(Tasks(Count, "[DistributedTask] ", "[Capture] ", "partial "));
        var peer = Records(Count).Concat(Tasks(Count)).Append(JsonContext(Count));

        // These warm the JIT, as earlier builds do for the compiler server.
        for (var i = 0; i < 3; i++)
        {
            safeTasks.Build(ours);
            json.Build(peer);
        }

        var ratio = await Timing.RatioAsync(() => SecondsAsync(safeTasks, ours), () => SecondsAsync(json, peer), timing.IsShort ? 3 : 5);
        yield return Figure.Ratio($"The generator and analyzers on {Count} tasks", "System.Text.Json's generator", ratio, target: 3);
    }

    private static Task<double> SecondsAsync(CompilerRun run, IEnumerable<string> sources)
    {
        GC.Collect();
        return Task.FromResult(run.Build(sources).Tools.TotalSeconds);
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
