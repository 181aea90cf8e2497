using System.Text.RegularExpressions;
using SafeTasks.TestSupport;

namespace SafeTasks.Generator.Tests;

public sealed class WorkerTests
{
    [Fact]
    public void Only_rows_that_cannot_change_at_any_depth_are_marked_immutable()
    {
        string[] immutable =
        [
            "Named", "Tree", "Pet", "Fields", "Loose", "(string, int)", "Tuple<string, Named>", "Uri", "Loose?",
            "ImmutableArray<Named>", "ImmutableDictionary<string, Tree>",
        ];
        string[] mutable =
        [
            "Settable", "PrivatelySet", "Captured", "Holder", "Derived", "Cage", "int[]", "List<string>", "IReadOnlyList<string>",
            "(string, int[])", "ReadOnlyMemory<byte>", "ImmutableArray<Settable>", "KeyValuePair<string, Settable>",
        ];
        var tasks = immutable.Concat(mutable).Select((type, i) => $"[DistributedTask] public static void Take{i}({type} row) {{ }}");
        var build = new TestProject($$"""
            using System.Collections.Immutable;
            using MessagePack;

            public sealed record Named(string Name, int Age);
            public sealed record Tree(Tree? Left, Tree? Right);
            [Union(0, typeof(Dog))] public abstract record Pet;
            public sealed record Dog(string Name) : Pet;
            public sealed class Fields { public readonly string Name = ""; public string Other { get; init; } = ""; }
            public struct Loose { public string Name; }

            public class Settable { public int Count { get; set; } }
            public sealed class PrivatelySet { public int Count { get; private set; } }
            public sealed class Captured(int count) { public int Next() => count++; }
            public sealed record Holder(string Name, List<int> Items);
            public sealed class Derived : Settable;
            [Union(0, typeof(Full))] public abstract record Cage;
            public sealed record Full(Settable Inside) : Cage;

            public static partial class Job { {{string.Join("\n", tasks)}} }
            """).BuildClean();

        var marked = build.Driver.GetRunResult().GeneratedTrees
            .Where(tree => tree.ToString().Contains("isImmutable: true"))
            .Select(tree => immutable.Concat(mutable).ElementAt(int.Parse(Regex.Match(tree.FilePath, @"Take(\d+)").Groups[1].Value, null)));
        Assert.Equal(immutable.Order(), marked.Order());
    }

    [Fact]
    public void Every_kind_of_result_compiles() => new TestProject("""
        public static partial class Job
        {
            [DistributedTask] public static dynamic Loose(dynamic row) => row;
            [DistributedTask] public static Task<int> LooseLater(dynamic row) => Task.FromResult(1);
            [DistributedTask] public static object Boxed(int row) => row;
            [DistributedTask] public static Task<Task<int>> Nested(int row) => Task.FromResult(Task.FromResult(row));
            [DistributedTask] public static ValueTask<string?> MaybeLater(in int row) => default;
            [DistributedTask] public static ValueTask Later(int total, [Capture] int row) => default;
            [DistributedTask] public static Task<long> Add(long row, int total, [Resource] Uri worker) => Task.FromResult(row + total);
            [DistributedTask] private static Hidden Private(Hidden row, [Resource] Hidden total) => row;

            private sealed record Hidden(int Value);
        }
        """).BuildClean();
}
