using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

public class InlineTaskTests
{
    private const string Checks = """
        public static class Test
        {
            public static readonly LocalEngine Engine = new(new() { Strict = true, MaxAttempts = 1 });
            public static Dataset<int> Rows => Engine.Parallelize([1, 2], 1);
            public static async Task<string> Show<T>(this Dataset<T> rows) => string.Join(",", await rows.CollectAsync());
            public static async Task<string[]> Run() => await Task.WhenAll(Cases.All());
        }
        """;

    [Fact]
    public async Task A_body_means_what_it_means_where_it_is_written()
    {
        var results = await RunAsync("""
            #define LOUD
            using System.Diagnostics;
            using System.Runtime.CompilerServices;
            using static System.Math;
            using static Test;
            using Pair = (int Left, int Right);

            public static class Cases
            {
                public static Task<string>[] All() => [.. new Outer.Inner.Open().All(), .. Outer.Inner.Closed<string>.All()];
            }

            namespace Tools { public static class Extensions { public static int Triple(this int x) => 3 * x; } }

            namespace Outer
            {
                using Tools;
                using Formatter = System.Text.StringBuilder;

                namespace Inner
                {
                    public class Base { protected static int Inherited => 7; public static int Shared(int x) => -x; }

                    public partial class Open : Base
                    {
                        private const int Step = 10;
                        private enum Mood { Low, High }

                        private static int Run(int x) => x + Step;
                        private static bool Equals(int a, int b) => true;
                        private static string Caller([CallerMemberName] string name = "") => name;
                        private static string Kind(object value) => "object";
                        private static string Kind(int value, int optional = 0) => "int";
                        [Conditional("LOUD")] private static void Raise(ref int x) => x += 100;

                        public Task<string>[] All()
                        {
                            const Mood mood = Mood.High;
                            const string Greeting = "hi \"global::System.String\"";
                            var unused = 0;
                            return
                            [
                                Rows.Map(x => Max(x, 2).Triple()).Map(x => new Pair(x, 1))
                                    .Map(p => new Formatter().Append(p.Left).ToString()).Show(),
                                Rows.Map(x => Run(x) + Inherited).Map(x => x).Map(x => x).Show(),
                                Rows.Map(x => $"{mood} {Greeting} {nameof(unused)} {Equals(x, 5)} {Caller()}").Filter(_ => true).Show(),
                                checked(Rows.Map(x => { try { return int.MaxValue + x; } catch (OverflowException) { return 0; } })).Show(),
                                Rows.Map(x => int.MaxValue + x < 0).Show(),
                                Rows.Map(x =>
                                {
            #if NEVER
                                    x = 0;
            #else
                                    Raise(ref x);
            #endif
                                    return Own(x) + @"
              |".Trim();
                                    string Own<T>(T value) => $"{value}";
                                }).Show(),
                                Rows.Map(x => (x, Step)).Map((int.MaxValue, 2), (_, _) => 5).Map(x => (object)x).Map(Kind).Show(),
                            ];
                        }
                    }

                    public class Closed<T> : Base
                    {
                        private const int Step = 20;

                        public static Task<string>[] All() => [Rows.Map(x => $"{Shared(x) + Step:000}").Show(), Rows.Map(Shared).Show()];
                    }
                }
            }
            """);

        const string Words = "High hi \"global::System.String\" unused True All";
        Assert.Equal(["6,6", "18,19", $"{Words},{Words}", "0,0", "True,True", "101|,102|", "object,object", "019,018", "-1,-2"], results);
    }

    [Fact]
    public async Task Rows_and_captures_may_be_of_private_types()
    {
        var results = await RunAsync("""
            using static Test;

            public static partial class Cases
            {
                private sealed record Line(int Number);

                private static readonly Dataset<int> InField = Rows.Map(x => x + 1);

                public static Task<string>[] All() =>
                [
                    Rows.Map(x => new Line(x)).FlatMap(new Line(5), (line, other) => new[] { line, other }).Map(line => line.Number).Show(),
                    Rows.Map(x => (new Line(0), x)).ReduceByKey((a, b) => a + b).Map(pair => pair.Value).Show(),
                    Nested.Sum(),
                    InField.Show(),
                ];

                private static partial class Nested
                {
                    public static async Task<string> Sum()
                    {
                        await Engine.RunAsync(token => Task.Delay(1, token));
                        var total = await Rows.AggregateAsync(
                            new Line(0), (sum, x) => new(sum.Number + x), (a, b) => new(a.Number + b.Number));
                        return await Engine.RunAsync(total, line => $"{line.Number}");
                    }
                }
            }
            """);

        Assert.Equal(["1,5,2,5", "3", "3", "2,3"], results);
    }

    [Fact]
    public async Task Rows_may_come_from_a_generated_closure()
    {
        var results = await RunAsync("""
            using static Test;

            public static partial class Cases
            {
                [DistributedTask] private static partial string Spell(int x, [Capture] char mark) => new(mark, x);
                [DistributedTask] public static int[] Around(int x) => [x - 1, x + 1];

                private static AroundClosure Make() => new();

                public static Task<string>[] All()
                {
                    var engine = Pick(SafeTasks.Generated.AppTasks.Catalog);
                    var spell = new SpellClosure('a');
                    var words = engine.Parallelize([1, 2]).Map(spell);
                    var lengths = words.Map(word => word.Length);
                    return
                    [
                        lengths.Map(x => Spell(x, 'b')).Show(),
                        Rows.FlatMap(Make()).Filter(x => x > 0).Map(new SpellClosure('c')).Map(string.IsNullOrEmpty).Show(),
                        Rows.Map(spell.Mark, (x, mark) => mark + new SpellClosure(mark).ToString().Length).Map(x => x > 0).Show(),
                    ];
                }

                private static LocalEngine Pick<T>(T catalog) => Engine;
            }
            """);

        Assert.Equal(["b,bb", "False,False,False", "True,True"], results);
    }

    [Fact]
    public void Top_level_statements_and_old_language_versions_compile() => new TestProject("""
        const int Limit = 1;
        await using var engine = new LocalEngine();
        await engine.Parallelize(args).Map(int.Parse).Filter(x => x > Limit).CountAsync();
        """) { ParseOptions = new(LanguageVersion.CSharp12) }.Build().Verify();

    [Fact]
    public void A_path_map_keeps_the_folder_of_the_build_out_of_the_code()
    {
        var project = new TestProject();
        var (folder, compilation) = (Path.GetTempPath(), project.CreateCompilation());
        var source = CSharpSyntaxTree.ParseText(
            "class Job { void Run(Dataset<int> rows) => rows.Map(x => x); }", project.ParseOptions, Path.Join(folder, "Job.cs"));
        var options = compilation.Options.WithSourceReferenceResolver(new SourceFileResolver([], folder, [new(folder, "/_/")]));

        var files = project.CreateDriver().RunGenerators(compilation.AddSyntaxTrees(source).WithOptions(options)).GetRunResult();

        Assert.Contains("#line 1 \"/_/Job.cs\"", string.Concat(files.GeneratedTrees));
    }

    [Fact]
    public void A_warning_in_a_body_is_given_once() => new TestProject("""
        class Job { void Run(Dataset<string?> rows) => rows.Map(text => text.Length); } // warning CS8602
        """).Build().Verify();

    [Fact]
    public void A_token_or_a_delegate_is_not_told_to_become_a_capture()
    {
        var messages = string.Join("\n", new TestProject("""
            class Job
            {
                Task Wait(Dataset<int> rows, CancellationToken stop) => rows.ForEachAsync(x => Task.Delay(x, stop)); // error SAFE105
                void Apply(Dataset<int> rows, Func<int, int> change) => rows.Map(x => change(x)); // error SAFE105
            }
            """).Build().Verify().Messages);

        Assert.Contains("take the token as the lambda's last parameter", messages);
        Assert.Contains("In place of a delegate, call a static method", messages);
        Assert.DoesNotContain("first argument", messages);
    }

    [Fact]
    public void A_lambda_that_the_generator_cannot_bind_is_one_error()
    {
        var project = new TestProject("""
            class Job
            {
                internal static int Wrapped(int x) => Elsewhere.Twice(x);

                void Run(Dataset<int> rows)
                {
                    rows.Map(x => Wrapped(x));
                    rows.Map(x => Elsewhere.Twice(x)) // error SAFE105
                        .Map(x => x + 1);
                }
            }
            """);

        (project with { Generators = project.Generators.Add(new OtherGenerator().AsSourceGenerator()) }).Build().Verify();
    }

    [Fact]
    public void The_id_follows_the_meaning_and_not_the_layout()
    {
        const string Source = """
            #define LOUD
            using System.Runtime.CompilerServices;
            using static One;
            static class One
            {
                public static int Of(int x) => 1;
                public static void Deconstruct(this int x, out int a, out int b) => (a, b) = (1, 1);
            }
            static class Two { public static int Of(int x) => 2; }
            static class Loops { public static IEnumerator<int> GetEnumerator(this int x) => null!; }
            enum Level { High = 3 }
            class Point { public int X; }
            class Job
            {
                const int Field = 5;
                public static readonly float Rate = 1;
                public static int Tax(int net, int vat = 19, object? boxed = null) => net;
                public static int Less(int a, int b) => a - b;
                [System.Diagnostics.Conditional("LOUD")] public static void Shout() { }

                void Run(Dataset<int> rows)
                {
                    const int Local = 7;
                    { rows.Map(x =>
                    {
                        var (a, b) = x;
                        foreach (var item in x) Shout();
                        return $"{Of(x) * Field + Local - (int)Level.High} {Rate / 3} {Tax(x)} {Less(a: 1, b: 2)} {new Point().X}";
                    }); }
                }
            }
            """;
        (string, string)[] edits =
        [
            ("* Field", "/ Field"), ("= 5", "= 6"), ("= 7", "= 8"), ("= 3", "= 4"), ("static One", "static Two"),
            ("{ rows", "checked { rows"), ("float", "double"), ("= 19", "= 20"), ("#define", "#undef"), ("int Local", "long Local"),
            ("(int a, int b)", "(int b, int a)"), ("class Loops", "class Others"), ("class Point", "struct Point"),
            ("object? boxed = null", "[CallerLineNumber] int line = 0"),
            ("const int Field", "static Job() { } const int Field"),
            ("    public static void Deconstruct", "} static class Moved { public static void Deconstruct"),
        ];

        Assert.Equal(Id(Source), Id(Source.Replace("Of(x) *", "Of(x) /* why */\n *").Replace("class Job", "\nclass Job")));
        Assert.Distinct([Id(Source), .. edits.Select(edit => Id(Source.Replace(edit.Item1, edit.Item2)))]);

        static string Id(string source)
        {
            var project = new TestProject(source);
            var files = project.CreateDriver().RunGenerators(project.CreateCompilation()).GetRunResult().GeneratedTrees;
            return files.SelectMany(file => file.ToString().Split('\n')).Single(line => line.Contains("id: \"", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("static class Job { static Job() => Log.Add(); public static object Run() => Test.Rows.Map(x => Log.Count); }", 1)]
    [InlineData("class Job { class Inner { static Inner() => Log.Add(); object Run() => Test.Rows.Map(x => Log.Count); } }", 1)]
    [InlineData("file class Job { static Job() => Log.Add(); object Run() => Test.Rows.Map(x => Log.Count); }", 1)]
    [InlineData("class Job : Base<int> { static Job() => Log.Add(); object Run() => Test.Rows.Map(x => Log.Count); }", 2)]
    [InlineData("class Job : Base<int> { static object Run() => Test.Rows.Map(x => Log.Count); }", 0)]
    public async Task A_worker_runs_the_static_constructors_that_the_driver_has_run(string job, int constructors)
    {
        // Only the task is called, as on a worker, and not the method around it.
        var project = new TestProject(job, """
            class Base<T> { static Base() => Log.Add(); }

            static class Log
            {
                [WorkerLocal] public static int Count;

                public static void Add() => Count++;
            }

            public static class Test
            {
                public static Dataset<int> Rows => new LocalEngine().Parallelize([0]);

                public static async Task<int> Run()
                {
                    var closure = Activator.CreateInstance(typeof(Test).Assembly.GetTypes().Single(type => type.Name == "RunClosure"));
                    return (await Rows.Map((IMapTask<int, int>)closure!).CollectAsync())[0];
                }
            }
            """);

        Assert.Equal(constructors, await project.BuildClean().RunAsync<int>());
    }

    [Fact]
    public async Task A_static_constructor_can_wait_for_its_own_lambda()
    {
        var project = new TestProject("""
            public static class Test
            {
                private static readonly int Answer;

                static Test()
                {
                    var job = new LocalEngine().Parallelize([21]).Map(x => 2 * x).CollectAsync();
                    Answer = job.Wait(TimeSpan.FromMinutes(1)) ? job.Result[0] : -1;
                }

                public static int Run() => Answer;
            }
            """);

        Assert.Equal(42, await project.BuildClean().RunAsync<int>());
    }

    [Fact]
    public async Task An_inline_task_can_be_neither_stored_nor_taken_from_a_queue()
    {
        var assembly = new TestProject("class Job { Task Run(SafeTaskEngine engine) => engine.RunAsync(() => { }); }").BuildClean().Load();
        var closure = (ITaskClosure)Activator.CreateInstance(assembly.GetTypes().Single(type => type.Name == "RunClosure"));
        var task = closure.Definition;
        var envelope = (byte[])typeof(TaskDefinition).GetProperty("Envelope", (System.Reflection.BindingFlags)(-1)).GetValue(task);
        await using var worker = new SafeTaskWorker(new TaskCatalog([task]));

        var stored = Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Serialize(closure));
        var taken = await Assert.ThrowsAsync<SafeTaskSerializationException>(() => worker.RunAsync((byte[])[.. envelope, 0x90]));

        Assert.All([stored.Message, taken.Message], message => Assert.Contains("an inline task has no stable id", message));
    }

    private static Task<string[]> RunAsync(string source) => new TestProject(source, Checks).BuildClean().RunAsync<string[]>();

    private sealed class OtherGenerator : IIncrementalGenerator
    {
        public void Initialize(IncrementalGeneratorInitializationContext context) => context.RegisterSourceOutput(
            context.ParseOptionsProvider,
            (output, _) => output.AddSource("Elsewhere.g.cs", "static class Elsewhere { public static int Twice(int x) => 2 * x; }"));
    }
}
