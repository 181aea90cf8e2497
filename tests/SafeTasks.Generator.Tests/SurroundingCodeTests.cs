using System.Globalization;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Tests;

/// <summary>Generated code compiles with no warning, whatever legal C# surrounds it.</summary>
public class SurroundingCodeTests
{
    private static readonly Dictionary<string, string> Sources = new()
    {
        ["keywords"] = """
            namespace @event.@class;
            public record @string(int @int, string @base);
            public enum @enum { @default, @null }
            public partial class @namespace
            {
                [DistributedTask]
                public static partial @string @return(@string @this, [Capture] @string @await, [Capture] @enum @if, [Resource(nameof(@new))] object @lock) => @this;
                private static object @new([Capture] @enum @params = @enum.@null) => new();
            }
            """,
        ["captures named like locals"] = """
            public static partial class Job
            {
                [DistributedTask]
                public static async partial Task<int> Run(int row, [Capture] int closure, [Capture] int reader, [Capture] int writer, [Capture] int context,
                    [Capture] int i, [Capture] int rows, [Capture] int[] results, [Capture] int definition, [Capture] int worker, [Capture] int instance,
                    [Capture] int identity, [Capture] int formatters, [Capture] int job, [Capture] int valueTask, [Capture] int _, [Capture] int __x,
                    [Resource] object resources, [Resource] object result, [Resource] object CurrentRow, CancellationToken input, TaskContext output) =>
                    await Task.FromResult(row);
                [DistributedTask] public static partial bool Keep(int row, [Capture] int count, [Capture] int kept, [Resource] object input) => true;
            }
            """,
        ["captures named like record members"] = """
            public static partial class Job
            {
                [DistributedTask]
                public static partial void Run([Capture] int clone, [Capture] int equals, [Capture] int toString, [Capture] int getHashCode, [Capture] int getType,
                    [Capture] int equalityContract, [Capture] int deconstruct, [Capture] int printMembers, [Capture] int runClosure, [Capture] int finalize) { }
            }
            """,
        ["types named like generated ones"] = """
            namespace App;
            public record Input(int X); public record Output(int X); public record Formatters(int X); public record Formatter(int X);
            public record Memory(int X); public record ValueTask(int X); public record Definition(int X); public record InputFormatter(int X);
            public record RowType(int X); public record ResourceOwner(int X); public record TaskDefinition(int X); public record WriteContext(int X);
            public record Instance(Instance? Next, Formatters F, InputFormatter G, Formatter H);
            public partial class Worker
            {
                [DistributedTask]
                public static partial Output Run(Input row, [Capture] Memory memory, [Capture] ValueTask task, [Capture] Definition d, [Capture] Instance i,
                    [Capture] RowType r, [Capture] ResourceOwner o, [Capture] TaskDefinition t, [Capture] WriteContext w) => new(row.X);
            }
            """,
        ["global types named like imported ones"] = """
            public record Formatters(int X); public record MapWorker(int X); public record MessagePackWriter(int X); public record Dataset(Formatters F);
            public record List(global::System.Collections.Generic.List<int> Items);
            public static partial class Job
            {
                [DistributedTask] public static partial int Run(int row, [Capture] global::Dataset a, [Capture] MapWorker b, [Capture] MessagePackWriter c, [Capture] List d) => row;
            }
            """,
        ["members named like types"] = """
            namespace App;
            public record Order(int Id);
            public class Base { protected static int Formatters => 0; protected class RowType; }
            public partial class Job : Base
            {
                private static int ValueTask => 0;
                private static void Order() { }
                [DistributedTask] public static partial void Run(global::App.Order row, [Capture] List<global::App.Order> orders) { }
            }
            """,
        ["a global type hidden by an outer namespace"] = """
            public record Order(int Id);
            namespace Shop { public record Order(string Name); }
            namespace Shop.Jobs
            {
                public partial class Job(int Formatters)
                {
                    public int Count => Formatters;
                    [DistributedTask] public static partial void Run(global::Order row, [Capture] int size) { }
                }
            }
            """,
        ["namespaces named like the framework's"] = """
            namespace Shop.System { public record Item(int X); }
            namespace Shop.SafeTasks { public record Item(int X); }
            namespace Shop.MessagePack { public record Item(int X); }
            namespace Shop
            {
                public static partial class Job
                {
                    [DistributedTask] public static partial System.Item Run(SafeTasks.Item row, [Capture] MessagePack.Item item, [Capture] DateTime at) => new(row.X);
                }
            }
            """,
        ["equal names in two namespaces"] = """
            namespace A { public record Row(int X); public static partial class Job { [DistributedTask] public static partial global::B.Row Run(Row row) => new(""); } }
            namespace B { public record Row(string X); public static partial class Job { [DistributedTask] public static partial A.Row Run(Row row) => new(1); } }
            namespace A_B { public record Row(A.B.Row Inner); public static partial class Job { [DistributedTask] public static partial void Run(Row row) { } } }
            namespace A.B { public record Row(int X); }
            """,
        ["names that differ by case"] = """
            namespace App;
            public record Row(int X); public record ROW(int X);
            public static partial class Job { [DistributedTask] public static partial Row Run(ROW x) => new(1); [DistributedTask] public static partial int RUN(int x) => x; }
            public static partial class JOB { [DistributedTask] public static partial int Run(int x) => x; }
            """,
        ["a task named like the catalog's file"] = """
            public static partial class Catalog { [DistributedTask] public static partial int g(int x) => x; }
            """,
        ["every kind of container"] = """
            public partial interface IOuter
            {
                [DistributedTask] static int Direct(int x) => x;
                public readonly partial record struct Middle
                {
                    public ref partial struct Inner
                    {
                        public sealed partial record Innermost { [DistributedTask] public static partial int Run(int x) => x; }
                    }
                }
            }
            """,
        ["every accessibility"] = """
            public partial class Job
            {
                private sealed record Secret(int X);
                protected record Inherited(int X);
                [DistributedTask] private static partial Secret A(Secret x, [Capture] List<Secret> all) => x;
                [DistributedTask] protected static partial Inherited B(Inherited x) => x;
                [DistributedTask] private protected static partial int C(int x) => x;
                [DistributedTask] protected internal static partial int D(int x) => x;
                [DistributedTask] static partial void E(int x) { }
                private static partial class Hidden { private static partial class Deeper { [DistributedTask] public static partial int F(int x) => x; } }
            }
            """,
        ["a factory that captures a less visible type"] = """
            internal sealed record Address(string Host);
            public static partial class Job
            {
                private sealed record Secret(string Key);
                [DistributedTask] public static partial int A(int x, [Resource(nameof(Open))] Stream stream) => x;
                [DistributedTask] public static partial int B(int x, [Resource(nameof(Unlock))] Stream stream) => x;
                private static Stream Open([Capture] Address address) => Stream.Null;
                private static Stream Unlock([Capture] Secret secret) => Stream.Null;
            }
            """,
        ["overloads that are not tasks"] = """
            public static partial class Job
            {
                public static int Run(long x, int y) => 0;
                public static int Run<T>(T x, T y) => 0;
                [DistributedTask] public static partial int Run(int x, [Capture] int y) => x;
                public static int Run(int x, int y, int z = 0) => 0;
                [DistributedTask] public static partial int Use(int x, [Resource(nameof(Open))] Stream stream) => x;
                private static Stream Open(string path) => Stream.Null;
                private static Stream Open([Capture] int size, bool flag = false, [Capture] int last = 1) => Stream.Null;
            }
            """,
        ["a task that hides an inherited one"] = """
            public partial class Base { [DistributedTask] public static partial int Run(int x) => x; }
            public partial class Derived : Base { [DistributedTask] public static new partial int Run(int x) => x; }
            """,
        ["tuple names"] = """
            public static partial class Job
            {
                [DistributedTask]
                public static partial List<(string Word, (int A, int @class) Pair)> Run((int Id, string?) row,
                    [Capture] (int A, int B, int C, int D, int E, int F, int G, int H, string I) wide, [Capture] (int X, int Y)[]? points) => [];
                [DistributedTask] public static partial (int Sum, int Count) Add((int A, int B) left, (int, int) right) => left;
            }
            """,
        ["nullable annotations"] = """
            public record Box<T>(T Value);
            public static partial class Job
            {
                [DistributedTask]
                public static partial IEnumerable<string?>? Run(string? row, [Capture] string?[]?[] jagged, [Capture] int[][,]? ranks, [Capture] Box<string?> a,
                    [Capture] Box<string> b, [Capture] Dictionary<string, List<int?>?>? map, [Resource] IServiceProvider? optional) => null;
            }
            """,
        ["modifiers"] = """
            public static unsafe partial class Job
            {
                [DistributedTask] public static partial int Extension(this int x, [Capture] in decimal big, [Capture] params int[] rest) => x;
                [DistributedTask] public static unsafe partial dynamic Dynamic(dynamic row) => (object)row;
                [DistributedTask] public static partial nint Native(in Guid row, [Capture] nuint size) => 0;
            }
            """,
        ["both halves written"] = """
            public static partial class Job
            {
                [DistributedTask] public static partial int A(int x, [Capture] int y = 2);
                public static partial int A(int x, int y) => x + y;
                public static partial int B(int x, int y = 2);
                [DistributedTask] public static partial int B(int x, [Capture] int y) => x + y;
                public static object[] Use() => [new AClosure(), new BClosure()];
            }
            """,
        ["obsolete and experimental declarations"] = """
            #pragma warning disable CS0612, CS0618, OLD1, NEW1
            [Obsolete] public record Old(int X);
            [Obsolete("Gone.", DiagnosticId = "OLD1")] public record Older(int X);
            [System.Diagnostics.CodeAnalysis.Experimental("NEW1")] public record New(int X);
            [Obsolete("Use another.")] public static partial class Retired { [DistributedTask] public static partial int Run(int x) => x; }
            public static partial class Job
            {
                [DistributedTask, Obsolete("Use another.")] public static partial Old Run(Older row, [Capture] New value, [Resource(nameof(Open))] Stream s) => new(1);
                [Obsolete] private static Stream Open() => Stream.Null;
            }
            """,
        ["silenced warnings of every kind"] = """
            #pragma warning disable
            [assembly: CLSCompliant(true)]
            [System.Diagnostics.CodeAnalysis.Experimental("NEW1")] public record New(uint X);
            public partial class lowercase
            {
                private record row(New Value, [property: Obsolete] int Old);

                [DistributedTask] private static partial row Run(row x, [Capture] ulong size) => x;

                [DistributedTask] public static partial uint Wide(uint x, [Capture] ulong size) => x;

                private static void Inline(Dataset<row> rows) => rows.Map(x => x.Old);
            }
            """,
        ["declarations that are obsolete as an error"] = """
            #pragma warning disable CS0618
            public class Entity
            {
                [Obsolete("For the serializer.", error: true)] public Entity() { }

                public Entity(string name) => Name = name.Trim();

                public string Name { get; set; } = "";

                [Obsolete("Use Name.", error: true)] public string? Title { get; set; }
            }

            [Obsolete("Gone.", error: true), Shippable] public record Gone(int X);
            public enum Mode { [Obsolete("Gone.", error: true)] Old, New }
            [Obsolete("Gone.", error: true)] public static partial class Retired { [DistributedTask] public static int Run(int x) => x; }
            public static partial class Job
            {
                [DistributedTask] public static Entity Keep(Entity row) => row;

                [DistributedTask, Obsolete("Only for stored jobs.", error: true)] public static partial void Send([Capture] int id);

                public static partial void Send(int id) { }

                [DistributedTask, Obsolete] public static partial Gone Convert(Gone row, [Capture] Gone other) => row;

                [DistributedTask, Obsolete] public static void Choose([Capture] Mode mode = Mode.Old) { }

                [Obsolete] public static void Inline(Dataset<Gone> rows) => rows.Map(x => new Entity().Title);
            }
            """,
        ["a nested generic type that repeats a type parameter"] = """
            #pragma warning disable CS0693
            public class Outer<T> where T : class
            {
                public class Inner<T>(T value) where T : struct
                {
                    private readonly T _value = value;
                    private readonly List<T> _seen = [value];

                    public override string ToString() => $"{_value} {_seen.Count}";
                }
            }

            public static partial class Job { [DistributedTask] public static void Run([Capture] Outer<string>.Inner<int> value) { } }
            """,
        ["top-level statements"] = """
            _ = new RunClosure(1);
            partial class Program { [DistributedTask] static int Run(int x, [Capture] int y) => x + y; }
            """,
        ["a documented task"] = """
            /// <summary>Jobs.</summary>
            public static partial class Job
            {
                /// <summary>Adds.</summary>
                /// <param name="x">A row.</param>
                /// <param name="y">A capture.</param>
                [DistributedTask] public static partial int Run(int x, [Capture] List<int> y) => x;
            }
            """,
        ["names outside ASCII"] = """
            namespace Größe;
            public record Ürün(int 数量);
            public static partial class İş { [DistributedTask] public static partial Ürün Çalış(Ürün satır, [Capture] int ı, [Capture] int 数) => satır; }
            """,
    };

    public static TheoryData<string> Cases => [.. Sources.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Compiles_without_warnings(string name) => Assert.NotEmpty(new TestProject(Sources[name]).BuildClean().Emit());

    [Fact]
    public void Compiles_with_nullable_off_and_no_usings()
    {
        var project = new TestProject("""
            public class Row { public string Name { get; set; } }
            public static partial class Job
            {
                [global::SafeTasks.DistributedTask] public static Row Run(Row row, [global::SafeTasks.Capture] string text = null) => row;
                [global::SafeTasks.DistributedTask] public static partial string Name(Row row, [global::SafeTasks.Capture] string text) => null;
                public static object Use() => new NameClosure(null);
            }
            """);

        (project with { Nullable = NullableContextOptions.Disable, GlobalUsings = [] }).BuildClean();
    }

    [Fact]
    public void Null_may_be_passed_to_a_task_declared_with_nullable_off() => new TestProject("""
        #nullable disable
        public static partial class Job { [DistributedTask] public static partial string Name(string row, [Capture] string text) => text; }
        #nullable enable
        public static class Caller { public static object[] Use() => [Job.Name(null, null), new Job.NameClosure(null)]; }
        """).BuildClean();

    [Fact]
    public void A_global_using_cannot_make_a_short_name_ambiguous() => (new TestProject("""
        namespace Other { public class Formatters; public class Order; public class MapWorker<A, B>; }
        namespace Shop { public record Order(int Id); }
        public static partial class Job { [DistributedTask] public static partial int Run(Shop.Order row, [Capture] int x) => x; }
        """) with
    { GlobalUsings = ["SafeTasks", "Other", "ValueTask = System.String"] }).BuildClean();

    [Fact]
    public void A_global_using_counts_in_a_file_that_starts_with_a_directive() => new TestProject("""
        using System.Text;
        public static partial class Job { [DistributedTask] public static string Name([Capture] Drive.File upload) => upload.Name; }
        namespace Drive { public sealed record File(string Name); }
        """).BuildClean();

    [Fact]
    public void Two_assemblies_with_tasks_can_share_internals()
    {
        const string Task = "internal static partial int Run(Shared.Row row, [Capture] (int, string) pair) => 0;";
        var library = (new TestProject($$"""
            [assembly: System.Runtime.CompilerServices.InternalsVisibleTo("App")]
            namespace Shared;
            internal sealed record Row(int X);
            internal static partial class LibraryJob { [DistributedTask] {{Task}} }
            """) with
        { Name = "My.Library" }).BuildClean();

        new TestProject($$"""
            internal static partial class Job
            {
                [DistributedTask] {{Task}}
                internal static object[] Use() => [SafeTasks.Generated.AppTasks.Catalog, SafeTasks.Generated.MyLibraryTasks.Catalog, new Shared.LibraryJob.RunClosure(default)];
            }
            """).Referencing(library).BuildClean();
    }

    [Theory]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    [InlineData("ar-SA")]
    public void The_culture_of_the_build_changes_nothing(string culture)
    {
        var project = Projects.Job("""
            public enum Sign { Minus = -1 }
            [DistributedTask] public static int Index(Item item, [Capture] Sign sign, [Capture] double index = -1.5, [Capture] decimal Interval = -0.25m, [Capture] int id = -3) => id;
            """, "public record Item(int Id, IInterface I); [MessagePack.Union(-2, typeof(Item2))] public interface IInterface; public record Item2 : IInterface;");
        var original = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            var expected = project.BuildClean().GeneratedCode;
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal(expected, project.BuildClean().GeneratedCode);
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }
}
