namespace SafeTasks.Analyzers.Tests;

public class RobustnessTests
{
    public static TheoryData<string> AllPrograms =>
    [
        "InstanceTasks", "StaticReads", "StaticWrites", "CaptureWrites", "Delegates", "MachineDependence", "Connections",
        "OrdinaryParsing", "OrdinaryComputing", "KeptState", "OwnCopies", "Identities", "Pools", "Implementations", "SetElsewhere",
        "MisleadingNames", "LogSwitches", "LocalTimes",
    ];

    private static int Rounds => int.TryParse(Environment.GetEnvironmentVariable("SAFETASKS_TRUNCATIONS"), out var rounds) ? rounds : 4;

    [Theory]
    [MemberData(nameof(AllPrograms))]
    public void Half_typed_code_never_crashes_an_analyzer(string program)
    {
        var source = Programs.Read(program);
        var random = new Random(source.Length);
        for (var round = 0; round < Rounds; round++)
        {
            var damaged = round % 2 == 0 ? source[..random.Next(source.Length)] : CutLines(source, random);

            var crashes = new TestProject(damaged).Build().Diagnostics.Where(d => d.Id is "AD0001" or "CS8785");

            Assert.True(!crashes.Any(), $"Round {round}: {string.Join("\n", crashes)}");
        }
    }

    [Theory]
    [InlineData("InstanceTasks")]
    [InlineData("Delegates")]
    [InlineData("Connections")]
    public async Task Half_typed_code_never_crashes_a_code_fix(string program)
    {
        var source = Programs.Read(program);
        var random = new Random(source.Length);
        for (var round = 0; round < Rounds; round += 4)
        {
            var damaged = CutLines(source, random);
            using var editor = new Fixes.Editor(damaged);

            Assert.All(await editor.PreviewAllAsync(), preview => Assert.NotEqual(damaged, preview.Text));
        }
    }

    [Fact]
    public void A_capture_with_too_few_type_arguments_gets_only_the_compilers_error()
    {
        var project = new TestProject("partial class Job { [DistributedTask] static void Run([Capture] Dictionary<int> d) => d.Clear(); }");

        Assert.All(project.Build().Diagnostics, diagnostic => Assert.Equal("CS0305", diagnostic.Id));
    }

    [Fact]
    public void A_chain_of_thousands_of_calls_is_followed_to_its_end()
    {
        var helpers = Enumerable.Range(0, 3000).Select(i => $"static int M{i}(int x) => M{i + 1}(x) + M{i + 1}(x);");

        var build = Job($"{string.Join("\n", helpers)} static int M3000(int x) => x > 0 ? M0(x - 1) : State;", "M0(x)");

        Assert.Contains(
            "through Job.M0 -> Job.M1 -> Job.M2 -> Job.M3 -> ... -> Job.M3000,", Assert.Single(build.Messages), StringComparison.Ordinal);
    }

    [Fact]
    public void A_very_long_expression_is_read_to_its_end() => Job("", $"State{string.Concat(Enumerable.Repeat(" + x", 3000))}");

    [Fact]
    public void Methods_that_all_call_each_other_on_a_recursive_type_are_summarised()
    {
        var all = Enumerable.Range(0, 8).ToList();
        var methods = all.Select(
            i => $"public Tree? C{i}; public int W{i}() => {string.Join(" + ", all.Select(j => $"C{j}!.W{j}()"))} + State;");

        Job($"public class Tree {{ {string.Join("\n", methods)} }}", "new Tree().W0()");
    }

    private static BuildResult Job(string members, string body) => new TestProject($$"""
        public static partial class Job
        {
            static int State;
            public static void Set() => State = 1;
            {{members}}
            [DistributedTask] public static int Run(int x) => {{body}}; // error SAFE102
        }
        """).Build().Verify();

    // Leaves many lines unfinished at once, each still closed enough for the parser to go on.
    private static string CutLines(string source, Random random) => string.Join("\n", source.Split('\n').Select(line =>
        line.Contains(';', StringComparison.Ordinal) && random.Next(3) == 0 ? $"{line[..random.Next(line.LastIndexOf(';') + 1)]};" : line));
}
