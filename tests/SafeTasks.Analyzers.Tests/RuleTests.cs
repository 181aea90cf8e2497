namespace SafeTasks.Analyzers.Tests;

/// <summary>Each program holds both sides of a rule: the marked lines get the diagnostic, and no other line gets any.</summary>
public class RuleTests
{
    [Theory]
    [InlineData(
        "InstanceTasks",
        "Task 'Field' reaches '_threshold' through 'this'",
        "Task 'Method' calls 'Scale'",
        "'NoUse' is an instance method")]
    [InlineData(
        "StaticReads",
        "Task 'Chain' reads the static 'Job.s_factor' through Job.Scale -> Job.Inner, which 'Job.Configure' changes",
        "Task 'Returned' reads the static 'Job.Exposed', which 'Job.Elsewhere' changes",
        "Resource factory 'Open' reads the static 'Job.s_factor'")]
    [InlineData(
        "StaticWrites",
        "Task 'Helper' changes the static 'Job.s_count' through Job.Bump.",
        "Task 'SingletonMethod' changes the static 'Stats.Instance' through Stats.Count.")]
    [InlineData(
        "CaptureWrites",
        "Task 'DeepHelper' changes the capture 'basket' through Changed.Deep -> Changed.Touch. Each partition has its own 'basket.Items'",
        "Task 'Shared' changes the broadcast 'ids'.")]
    [InlineData(
        "Delegates",
        "The lambda given to 'Filter' would capture 'limit' and the whole of 'this' (for 'threshold', '_offset'), which it does not",
        "The method 'Shift' given to 'Map' would capture the whole of 'this'",
        "The method 'Add' given to 'ForEachAsync' would capture 'seen'.",
        "needs the local function 'Local'",
        "FlatMap<int>(...)",
        "pass its closure: new TimesClosure(...)")]
    [InlineData("KeptState")]
    [InlineData("Pools")]
    [InlineData("LogSwitches")]
    [InlineData("MisleadingNames")]
    [InlineData("Implementations", "Task 'OnlyOne' reads the static 'Job.s_rate' through Levy.Of -> Job.Rate")]
    [InlineData("SetElsewhere", "Task 'Field' reads the static 'Host.Rate', which has no value until another project sets it.")]
    [InlineData("LocalTimes", "The capture 'Since' holds a local time")]
    [InlineData("EverydayState")]
    [InlineData(
        "CarriedState",
        "Task 'MemoThatIsRead' changes the static 'Ledger.Totals' through Ledger.Total, which 'Main' reads.",
        "which 'Options.Configure' changes at run time. The same holds for 'Options.",
        "'Doubts.Widen' changes it, but only in the process that calls it.",
        "Task 'PartialKey' uses the static 'Doubts.ByName' through Doubts.Size. It looks like a cache")]
    [InlineData(
        "OwnCopies",
        "Task 'TooLate' changes the capture 'invoice' through Invoice.Close. The job has its own copy of 'invoice.State'",
        "Each call has its own 'found' and does not use it afterwards")]
    [InlineData(
        "Identities",
        "Task 'Helper' compares the input 'm.Lead' with the capture 'c.Lead' by reference through Apart.Same.",
        "value.Lead (Member) has no value equality",
        "Use Equals, or compare their ids")]
    [InlineData(
        "InlineRules",
        "The lambda given to 'Map' reads the static 'Job.s_rate'",
        "The method 'Scale' given to 'Map' reads the static 'Job.s_rate' through Job.Scale",
        "The lambda given to 'Filter' changes the broadcast 'c'")]
    [InlineData("MachineDependence", "Task 'Helper' uses 'DateTime.Now' through Job.Hour", "Task 'Text' uses 'string.GetHashCode'")]
    [InlineData(
        "Connections",
        "Task 'LoopInHelper' makes a new 'HttpClient' for every row through PerRow.SendAll -> PerRow.Connect.",
        "Task 'Helper' disposes the resource 'c' through Disposal.Finish")]
    public void Marked_lines_are_reported_and_explained(string program, params string[] explanations)
    {
        var messages = string.Join("\n", Programs.Verify(program).Messages);

        Assert.All(explanations, explanation => Assert.Contains(explanation, messages, StringComparison.Ordinal));
    }

    [Fact]
    public void A_pragma_silences_a_rule() => new TestProject("""
        #pragma warning disable SAFE101, SAFE106
        public partial class Job(int offset) { [DistributedTask] public int Shift(int x) => DateTime.Now.Hour + offset; }
        """).Build().Verify();

    [Fact]
    public void A_task_with_both_halves_written_is_reported_once() => new TestProject("""
        public partial class Job
        {
            [DistributedTask] public partial void Keep(int x, [Capture] List<int> kept);

            public partial void Keep(int x, List<int> kept) => // error SAFE101
                kept.Add(x); // error SAFE104
        }
        """).Build().Verify();

    [Fact]
    public void Statics_set_by_top_level_statements_in_another_file_or_assembly_are_found()
    {
        var library = new TestProject("public static class Config { public static int Set, NeverSet; }", """
            public static class Defaults
            {
                public static int Limit = 5;
            }

            public static class Loaded
            {
                public static int Rate { get; private set; }
                public static int Computed => 3;

                public static void Load(int rate) => Rate = rate;
            }
            """) { Name = "Library" }.Build();

        new TestProject(
            "Config.Set = 1; Apply(); void Apply() => Job.Factor = 2;",
            """
            public static partial class Job
            {
                public static int Factor;

                [DistributedTask] public static int Own(int x) => Factor; // error SAFE102
                [DistributedTask] public static int Foreign(int x) => Config.Set; // error SAFE102
                [DistributedTask] public static int Untouched(int x) => Config.NeverSet; // warning SAFE102
                [DistributedTask] public static int SetInside(int x) => Loaded.Rate; // warning SAFE102
                [DistributedTask] public static int HasValue(int x) => Defaults.Limit + Loaded.Computed;
                [DistributedTask] public static void Write(int x) => Config.Set = x; // error SAFE103
            }
            """).Referencing(library).Build().Verify();
    }

    [Fact]
    public void Rows_that_no_task_has_a_formatter_for_are_reported() => new TestProject("""
        public static partial class Job
        {
            [DistributedTask] public static bool Exists(object row) => true;
            [DistributedTask] public static int Length(string row) => row.Length;
            [DistributedTask] public static int Count(IEnumerable<int> row) => row.Count();

            public static async Task RunAsync(SafeTaskEngine engine, string[] words, int[][] arrays)
            {
                await engine.Parallelize(words).Filter(new ExistsClosure()).CollectAsync(); // error SAFE204
                await engine.Parallelize(words).WithCounters(null).Map(new ExistsClosure()).CountAsync(); // error SAFE204
                await engine.Parallelize(new Stream[1]).Map(new ExistsClosure()).CountAsync(); // error SAFE204
                await engine.Parallelize(words).Filter(new ExistsClosure()).Map(new LengthClosure()).CollectAsync();
                await engine.Parallelize(arrays).Filter(new ExistsClosure()).Map(new CountClosure()).CollectAsync();
                await engine.Parallelize(words).CollectAsync();
                var unfinished = engine.Parallelize(words).Filter(new ExistsClosure());
                await unfinished.Map(new LengthClosure()).CollectAsync();
            }
        }
        """).Build().Verify();

    [Fact]
    public void A_lambda_is_reported_even_when_no_overload_fits()
    {
        var build = new TestProject("class Job { void Run(Dataset<int> rows) => rows.Map((a, b, c) => a + b + c); }").Build();

        Assert.Contains(build.Diagnostics, diagnostic => diagnostic.Id == "SAFE105");
    }
}
