namespace SafeTasks.Analyzers.Tests.Fixes;

public class ClosureUseTests
{
    private const string Tasks = """
        public static partial class Job
        {
            [DistributedTask] public static partial int Double(int invoice) => 2 * invoice;
            [DistributedTask] public static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));
            [DistributedTask] public static string Pad(char mark, int x, [Capture] int width) => $"{x}".PadLeft(width, mark);
            [DistributedTask] public static int Length(string text) => text.Length;
            [DistributedTask] public static int Hash(object row) => 1;
            [DistributedTask] public static long Sum(long a, long b) => a + b;
            [DistributedTask] public static IEnumerable<int> Rest(IEnumerable<int> all) => all.Skip(1);
            [DistributedTask] public static void Keep<T>(T value) { }
            [DistributedTask] public static void Print(int x) { }
            [DistributedTask] public static void Clean([Capture] int days) { }
        }
        """;

    [Fact]
    public void Each_first_mistake_is_explained_once()
    {
        (string Code, string Explanation)[] uses =
        [
            ("engine.RunAsync(new DoubleClosure(7))", "no place for 'invoice': an unmarked parameter of 'Double'"),
            ("engine.RunAsync(new KeepClosure<int>(7))", "no place for 'value': an unmarked parameter of 'Keep'"),
            ("words.Map(new RepeatClosure(Times: 2))", "no place for 'times'"),
            ("Job.RepeatClosure made = new(\"a\", 2)", "no place for 'text' and 'times'"),
            ("words.Map(new RepeatClosure())", "'Repeat' adds a row to a total. Mark 'times' [Capture] and pass a value"),
            ("words.FlatMap(new LengthClosure())", "returns a sequence, and 'Length' takes a row and returns int. Use Map."),
            ("words.Filter(new LengthClosure())", "'Filter' needs a task that returns bool, and 'Length' returns int."),
            ("rows.Map(new LengthClosure())", "'Length' takes string, and the rows given to 'Map' are int."),
            ("rows.Map(new HashClosure())", "'Hash' takes object, and the rows given to 'Map' are int."),
            ("rows.ReduceAsync(new SumClosure())", "'Sum' takes long, and the rows given to 'ReduceAsync' are int."),
            ("rows.Map(x => (x, x)).ReduceByKey(new SumClosure())", "'Sum' takes long, and the values given to 'ReduceByKey' are int."),
            ("rows.ReduceByKey(new SumClosure())", "'ReduceByKey' needs rows that are (key, value) tuples, and these are int."),
            ("rows.MapPartitions(new RestClosure())", "takes 'all' as one row. Mark it [Partition]."),
            ("rows.Map(new PrintClosure())", "'Print' takes a row and returns nothing. Use ForEachAsync."),
            ("rows.ForEachAsync(job)", "the task takes no input. Use engine.RunAsync."),
            ("rows.AggregateAsync(0L, new SumClosure(), new SumClosure())", "'Sum' takes long, and the rows given to 'AggregateAsync'"),
            ("Task.Run(() => rows.FlatMap(new DoubleClosure()))", "'Double' takes a row and returns int"),

            // The compiler's own errors say enough of these.
            ("engine.RunAsync(new CleanClosure(\"a\"))", null),
            ("engine.RunAsync(new CleanClosure(1), 5)", null),
            ("words.Map(new HashClosure(), unknown)", null),
            ("Math.Abs(new CleanClosure(1))", null),
        ];
        var start = "using static Job; class User { "
            + "void Run(SafeTaskEngine engine, Dataset<int> rows, Dataset<string> words, IJobTask job) {";

        var found = new TestProject($"{start} {string.Concat(uses.Select(use => $"{use.Code};\n"))} }} }}", Tasks).Build().Diagnostics
            .Where(diagnostic => diagnostic.Id == "SAFE011")
            .ToLookup(diagnostic => diagnostic.Location.GetLineSpan().StartLinePosition.Line, diagnostic => diagnostic.GetMessage(null));

        Assert.All(uses, (use, line) =>
        {
            if (use.Explanation is null)
                Assert.Empty(found[line]);
            else
                Assert.Contains(use.Explanation, Assert.Single(found[line]));
        });
    }

    [Fact]
    public async Task The_fixes_make_the_program_run()
    {
        using var editor = new Editor(Tasks, Driver.Returning("""
            await rows.MapPartitions(new Job.RestClosure()).FlatMap(new Job.DoubleClosure()).Map(new Job.PadClosure('0', 2)).CollectAsync()
            """));

        await editor.ApplyAsync("Mark 'all' [Partition]");
        await editor.ApplyAsync("Use Map");
        await editor.ApplyAsync("Mark 'mark' [Capture]");

        Assert.Equal("04 06", await editor.RunAsync());
    }

    [Fact]
    public void A_local_function_is_told_that_it_is_one()
    {
        var build = new TestProject("""
            Console.WriteLine(Square(2));
            [DistributedTask] static int Square(int x) => x * x; // error SAFE001
            class Job { int Run() { return Cube(2); [DistributedTask] static int Cube(int x) => x * x * x; } } // error SAFE001
            """).Build().Verify();

        Assert.All(build.Messages, message => Assert.Contains("is a local function", message));
    }
}
