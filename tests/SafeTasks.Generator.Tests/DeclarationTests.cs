using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

/// <summary>One mistake gives one diagnostic, and the code that uses the closure still compiles.</summary>
public class DeclarationTests
{
    [Theory]
    [InlineData("SAFE001", "[DistributedTask] public static partial int Run(int x);")]
    [InlineData("SAFE001", "[DistributedTask] static partial void Run(int x);")]
    [InlineData("SAFE001", """[DistributedTask, System.Runtime.InteropServices.DllImport("c")] public static extern int Run(int x);""")]
    [InlineData("SAFE001", """[DistributedTask, System.Diagnostics.Conditional("DEBUG")] public static void Run(int x) { }""")]
    [InlineData("SAFE003", "[DistributedTask] public static partial int Run(ref int x) => x;")]
    [InlineData("SAFE003", "[DistributedTask] public static partial void Run(int x, out int y) => y = x;")]
    [InlineData("SAFE005", "[DistributedTask] public static async partial void Run(int x) => await Task.Yield();")]
    [InlineData("SAFE006", "[DistributedTask] public static partial int Run(string text, int places) => places;")]
    [InlineData("SAFE006", "[DistributedTask] public static partial long Run(int a, int b) => a;")]
    [InlineData("SAFE006", "[DistributedTask] public static partial int Run(int a, int b, int c) => a;")]
    [InlineData("SAFE006", "[DistributedTask] public static partial void Run([Partition] List<int> rows) { }")]
    [InlineData("SAFE006", "[DistributedTask] public static partial int Run([Partition] IEnumerable<int> rows) => 0;")]
    [InlineData("SAFE006", "[DistributedTask] public static partial void Run([Partition] IEnumerable<int> rows, int x) { }")]
    [InlineData("SAFE006", "[DistributedTask] public static partial void Run([Partition] IEnumerable<int> a, [Partition] IEnumerable<int> b) { }")]
    [InlineData("SAFE006", "[DistributedTask] public static partial int Run(scoped ReadOnlySpan<char> text) => text.Length;")]
    [InlineData("SAFE006", "[DistributedTask] public static partial Span<int> Run(int[] row) => row;")]
    [InlineData("SAFE007", """[DistributedTask(" ")] public static partial int Run(int x) => x;""")]
    [InlineData("SAFE007", """[DistributedTask("a\nb")] public static partial int Run(int x) => x;""")]
    [InlineData("SAFE009", "[DistributedTask] public static partial int Run([Partition, Resource] IEnumerable<int> x) => 0;")]
    public void A_faulty_task_still_has_a_closure(string id, string task) =>
        Projects.Job($"{task} // error {id}\npublic static object Use() => new RunClosure();").Build().Verify();

    [Theory]
    [InlineData("public static void Host() { [DistributedTask] static int Run(int x) => x; Run(1); }")]
    [InlineData("public static readonly Func<int, int> Run = [DistributedTask] (x) => x;")]
    [InlineData("public static int Run { [DistributedTask] get => 1; }")]
    [InlineData("public partial class Money { [DistributedTask] public static Money operator -(Money a) => a; }")]
    public void Only_ordinary_methods_are_tasks(string member) => Projects.Job(member + " // error SAFE001").Build().Verify();

    [Fact]
    public void Every_container_must_be_partial()
    {
        var result = new TestProject("""
            public class Outer
            {
                public partial class Middle
                {
                    public class Inner
                    {
                        [DistributedTask] public static int Run(int x) => x; // error SAFE002
                    }
                }
            }

            file static partial class Local { [DistributedTask] public static int Run(int x) => x; } // error SAFE002
            """).Build().Verify();

        Assert.Contains(result.Messages, message => message.Contains("'Outer' and 'Inner'", StringComparison.Ordinal));
    }

    [Fact]
    public void A_task_may_be_deep_in_a_generic_type() => new TestProject("""
        public partial class Job<T>
        {
            public partial class Inner
            {
                [DistributedTask] public static partial T Run(T x, [Capture] T seed) => x;
                public static object Use(T seed) => new RunClosure(seed);
            }
        }
        """).Build().Verify();

    [Fact]
    public void A_faulty_task_still_fits_its_operator() => Projects.Job("""
        [DistributedTask] public static partial string Run(int x, [Capture] ref int y) => ""; // error SAFE003
        [DistributedTask] public static partial int Span(int x, [Capture] ReadOnlySpan<int> values) => x; // error SAFE201
        public static Dataset<string> Use(Dataset<int> rows) => rows.Map(new RunClosure(1));
        """).Build().Verify();

    [Fact]
    public void Ids_are_unique() => Projects.Job("""
        [DistributedTask("same")] public static partial int A(int x) => x;
        [DistributedTask("same")] public static partial int B(int x) => x; // error SAFE007
        [DistributedTask("Same")] public static partial int C(int x) => x;
        [DistributedTask] public static partial int D(int x) => x;
        [DistributedTask("Job.D")] public static partial int E(int x) => x; // error SAFE007
        """).Build().Verify();

    [Fact]
    public void Generated_names_must_be_free() => Projects.Job("""
        [DistributedTask] public static partial int Run(int x) => x;
        [DistributedTask] public static partial string Run(string x) => x; // error SAFE008
        public sealed class TakenClosure;
        [DistributedTask] public static partial int Taken(int x) => x; // error SAFE008
        [DistributedTask] public static partial int Cased([Capture] int rate, [Capture] int Rate) => rate; // error SAFE008
        [DistributedTask] public static partial int Typed([Capture] int size, [Resource(nameof(Open))] Stream stream) => size;
        private static Stream Open([Capture] long size) => Stream.Null; // error SAFE008
        """).Build().Verify();

    [Theory]
    [InlineData("", "there is no method 'Open'")]
    [InlineData("private Stream Open() => Stream.Null;", "instance method")]
    [InlineData("private static string Open() => \"\";", "returns string, not Stream")]
    [InlineData("private static Task Open() => Task.CompletedTask;", "returns Task, not Stream")]
    [InlineData("private static Stream Open(string path) => Stream.Null;", "nothing supplies the parameter 'path'")]
    [InlineData("private static Stream Open<T>() => Stream.Null;", "generic")]
    [InlineData("private static Stream Open() => Stream.Null; private static Stream Open(TaskContext c) => Stream.Null;", "several overloads")]
    public void A_factory_must_fit(string factory, string mention)
    {
        var result = new TestProject($$"""
            public partial class Job
            {
                [DistributedTask]
                public static partial int Run(int x,
                    [Resource("Open")] Stream stream) => x; // error SAFE301
                {{factory}}
                public static Dataset<int> Use(Dataset<int> rows) => rows.Map(new RunClosure());
            }
            """).Build().Verify();

        Assert.Contains(mention, Assert.Single(result.Messages), StringComparison.Ordinal);
    }

    [Fact]
    public void A_circle_of_factories_is_reported_once()
    {
        var result = Projects.Job("""
            [DistributedTask] public static partial int First(int x, [Resource(nameof(A))] Stream stream) => x;
            [DistributedTask] public static partial int Second(int x, [Resource(nameof(A))] Stream stream) => x;
            private static Stream A([Resource(nameof(B))] Stream inner) => inner;
            private static Stream B([Resource(nameof(A))] Stream inner) => inner; // error SAFE301
            """).Build().Verify();

        Assert.Contains("A -> B -> A", Assert.Single(result.Messages), StringComparison.Ordinal);
    }

    [Fact]
    public void A_worker_resource_takes_nothing_from_a_partition() => Projects.Job("""
        [DistributedTask]
        public static partial int Run(int x,
            [Resource(nameof(Wrap), Scope = ResourceScope.Worker)] Stream wrapped,
            [Resource(nameof(Named), Scope = ResourceScope.Worker)] Stream named) => x; // error SAFE301
        private static Stream Open() => Stream.Null;
        private static Stream Wrap([Resource(nameof(Open))] Stream inner) => inner; // error SAFE301
        private static Stream Named(TaskContext context) => Stream.Null;
        """).Build().Verify();

    [Fact]
    public void A_bad_capture_of_a_shared_factory_is_reported_once() => Projects.Job("""
        [DistributedTask] public static partial int First(int x, [Resource(nameof(Open))] Stream stream) => x;
        [DistributedTask] public static partial int Second(int x, [Resource(nameof(Open))] Stream stream) => x;
        private static Stream Open([Capture] Func<int> size) => Stream.Null; // error SAFE201
        """).Build().Verify();

    [Fact]
    public async Task A_suppressed_error_becomes_a_refusal_at_run_time()
    {
        var result = Projects.Job("""
            #pragma warning disable SAFE201
            [DistributedTask] public static partial int Run([Capture] Func<int> source) => 0;
            """, """
            public static class Test { public static byte[] Run() => SafeTaskSerializer.Serialize(new Job.RunClosure(() => 1)); }
            """).Build().Verify();

        var refusal = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => result.RunAsync<byte[]>());
        Assert.Equal("Source", refusal.Path);
    }

    [Theory]
    [InlineData(LanguageVersion.CSharp11, "SAFE010")]
    [InlineData(LanguageVersion.CSharp12, "")]
    public void The_generated_code_needs_csharp_12(LanguageVersion version, string expected)
    {
        var project = Projects.Job("""
            [DistributedTask] public static int Run(List<(int, int)> row, [Resource(nameof(Open), Scope = ResourceScope.Worker)] Stream stream) => 0;
            private static Stream Open([Capture] int size) => Stream.Null;
            """);

        Assert.Equal(expected, string.Concat((project with { ParseOptions = new(version) }).Build().Diagnostics.Select(d => d.Id)));
    }

    [Fact]
    public void Half_typed_code_never_stops_the_generator_or_an_analyzer()
    {
        const string Source = """
            namespace Shop;
            [Shippable, MessagePack.Union(0, typeof(Order))] public abstract record Base { [MessagePack.Key(0)] public int[] Ids = [1]; }
            public record Order((int A, string B) Pair, Order? Next = null) : Base;
            public partial class Job
            {
                [DistributedTask("id")]
                public static async partial Task<int> Run<T>([Partition] IEnumerable<Order> rows, [Resource(nameof(Job.Open))] Stream s) => 0;
                [DistributedTask] static Order Map(Base row, [Resource(nameof(Open), Scope = ResourceScope.Worker)] Stream s, [Capture] decimal rate = 1.5m) => null!;
                static Stream Open([Capture] Order order) => Stream.Null;
            }
            """;

        for (var length = 40; length < Source.Length; length += 9)
        {
            var crashes = new TestProject(Source[..length]).Build().Diagnostics.Where(d => d.Id is "CS8785" or "AD0001");
            Assert.Empty(crashes.Select(crash => $"at {length}: {crash}"));
        }
    }

    [Fact]
    public void Every_rule_can_be_configured() =>
        Assert.All(TestProject.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics), rule =>
            Assert.DoesNotContain(WellKnownDiagnosticTags.NotConfigurable, rule.CustomTags));
}
