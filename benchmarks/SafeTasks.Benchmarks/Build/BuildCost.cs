using Microsoft.CodeAnalysis.Diagnostics;

namespace SafeTasks.Benchmarks.Build;

/// <summary>What SafeTasks adds to a build and to typing, beside System.Text.Json's generator on the same records.</summary>
internal static class BuildCost
{
    private const int Count = 500;
    private const string Peer = "System.Text.Json's generator";

    [Benchmark]
    public static async IAsyncEnumerable<Figure> FullBuild(Timing timing)
    {
        // These warm the JIT, as earlier builds do for the compiler server. They also show that the generated code compiles.
        for (var i = 0; i < 10; i++)
        {
            await BuildAsync(Tools.SafeTasks, Sources.WithTasks(Count / 10), timing, emits: true);
            await BuildAsync(Tools.Json, Sources.WithJson(Count / 10), timing, emits: true);
        }

        var tools = await Timing.RatioAsync(() => OursAsync(emits: false), () => PeerAsync(emits: false), timing.IsShort ? 3 : 7);
        yield return Figure.Ratio($"The generator and analyzers, on {Count} tasks with a record each", Peer, tools, target: 3);
        if (timing.IsShort)
            yield break;

        var whole = await Timing.RatioAsync(() => OursAsync(emits: true), () => PeerAsync(emits: true), rounds: 2);
        yield return Figure.Ratio("The whole compilation of that project", "the same with System.Text.Json", whole);

        var growth = await Timing.RatioAsync(
            () => OursAsync(emits: false),
            () => BuildAsync(Tools.SafeTasks, Sources.WithTasks(Count / 10), timing, emits: false),
            rounds: 3);
        yield return Figure.Ratio($"The generator and analyzers, on {Count} tasks", $"on {Count / 10} tasks", growth, target: 12);

        var share = Timing.Median(Enumerable.Range(0, 3).Select(_ =>
        {
            var plain = new Project(Tools.SafeTasks, Sources.Plain(Count), timing);
            var inTools = plain.Generate() + plain.AnalyzeAll();
            return inTools / (inTools + plain.Emit());
        }));
        yield return Figure.Amount("Their share of a compilation with no tasks", 100 * share, "percent", target: 5);

        Task<double> OursAsync(bool emits) => BuildAsync(Tools.SafeTasks, Sources.WithTasks(Count), timing, emits);

        Task<double> PeerAsync(bool emits) => BuildAsync(Tools.Json, Sources.WithJson(Count), timing, emits);
    }

    /// <summary>Most of the difference is the compiler's work on a formatter for each entity.</summary>
    [Benchmark]
    public static async IAsyncEnumerable<Figure> LinkedEntities(Timing timing)
    {
        for (var i = 0; i < 4; i++)
            await WholeAsync(hasTasks: true);

        var ratio = await Timing.RatioAsync(() => WholeAsync(hasTasks: true), () => WholeAsync(hasTasks: false), timing.IsShort ? 3 : 7);
        var work = $"The whole compilation of {Sources.ModelTasks} tasks over {Sources.Entities} linked entities";
        yield return Figure.Ratio(work, "the same with no tasks", ratio, target: 2.5);

        Task<double> WholeAsync(bool hasTasks) => BuildAsync(Tools.SafeTasks, Sources.Model(hasTasks), timing, emits: true);
    }

    /// <summary>Typing in a method's body, for an IDE that runs the generators and then the open file's analyzers at each key.</summary>
    [Benchmark]
    public static async IAsyncEnumerable<Figure> Keystroke(Timing timing)
    {
        var ours = new Project(Tools.SafeTasks, Sources.WithTasks(Count), timing);
        var peer = new Project(Tools.Json, Sources.WithJson(Count), timing);
        for (var i = 0; i < 8; i++)
        {
            Press(ours);
            Press(peer);
        }

        List<double> seconds = [];
        var ratio = await Timing.RatioAsync(OursAsync, () => Task.FromResult(Press(peer)), rounds: timing.IsShort ? 5 : 15);
        yield return Figure.Ratio($"One keystroke in a project with {Count} tasks", Peer, ratio, target: 2);
        yield return Figure.Amount("The time of that keystroke, in the background", 1000 * Timing.Median(seconds), "ms");

        Task<double> OursAsync()
        {
            seconds.Add(Press(ours));
            return Task.FromResult(seconds[^1]);
        }

        static double Press(Project project)
        {
            project.Type(Sources.Caret, "+1");
            GC.Collect();
            return (project.Generate() + project.AnalyzeFirstFile()).TotalSeconds;
        }
    }

    private static Task<double> BuildAsync(AnalyzerFileReference tools, IEnumerable<string> sources, Timing timing, bool emits)
    {
        var project = new Project(tools, sources, timing);
        GC.Collect();
        return Task.FromResult((project.Generate() + project.AnalyzeAll() + (emits ? project.Emit() : default)).TotalSeconds);
    }
}
