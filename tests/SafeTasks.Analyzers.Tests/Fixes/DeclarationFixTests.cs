namespace SafeTasks.Analyzers.Tests.Fixes;

public class DeclarationFixTests
{
    [Fact]
    public async Task Partial_is_added_to_every_container_at_once()
    {
        using var editor = new Editor(
            """
            public static class Outer
            {
                public record struct Inner
                {
                    [DistributedTask] public static int Twice(int x) => 2 * x;
                    [DistributedTask] public static int Add(int a, int b) => a + b;
                }
            }
            """,
            "public class Other { [DistributedTask] public static bool IsOdd(int x) => x % 2 == 1; }",
            Driver.Returning(
                "await rows.Filter(new Other.IsOddClosure()).Map(new Outer.Inner.TwiceClosure())"
                + ".ReduceAsync(new Outer.Inner.AddClosure())"));

        await editor.ApplyEverywhereAsync("Make 'Inner' and 'Outer' partial");

        Assert.Equal("8", await editor.RunAsync());
    }

    [Fact]
    public async Task Partial_is_added_to_a_type_that_keeps_state_in_a_private_one()
    {
        using var editor = new Editor(
            """
            public sealed class Settings(int step)
            {
                private readonly Inner _inner = new(step);

                public int Step => _inner.Step;

                [MessagePack.MessagePackObject]
                private sealed record Inner(int Step) { [MessagePack.IgnoreMember] public int Cache { get; set; } }
            }

            public partial class Job { [DistributedTask] public static partial int Scale(int x, [Capture] Settings s) => x * s.Step; }
            """,
            Driver.Returning("await rows.Map(new Job.ScaleClosure(new(2))).CollectAsync()"));

        await editor.ApplyAsync("Make 'Settings' partial");

        Assert.Equal("2 4 6", await editor.RunAsync());
    }

    [Theory]
    [InlineData("private static int Calls;", "[WorkerLocal]\n    private static int Calls;")]
    [InlineData("private static int Calls { get; set; }", "[WorkerLocal]\n    private static int Calls { get; set; }")]
    [InlineData("public static int Other = 1, Calls;", "public static int Other = 1;\n    [WorkerLocal] public static int Calls;")]
    public async Task A_static_is_marked_worker_local(string before, string after)
    {
        using var editor = new Editor(
            $$"""
            public static partial class Job
            {
                /// <summary>The calls so far.</summary>
                {{before}}

                [DistributedTask] public static partial int Count(int x) => ++Calls;
            }
            """,
            Driver.Returning("await rows.Map(new Job.CountClosure()).CollectAsync()"));

        await editor.ApplyAsync("Mark 'Calls' [WorkerLocal]");

        Assert.Equal("1 2 3", await editor.RunAsync());
        Assert.Contains($"</summary>\n    {after}\n", await editor.TextAsync());
    }

    [Theory]
    [InlineData("public sealed record Settings(int Step, Action OnDone);", "new(2, () => { })")]
    [InlineData("public sealed class Settings { public int Step; public Action OnDone = () => { }; }", "new() { Step = 2 }")]
    [InlineData("public sealed class Settings { public int Step { get; set; } public Action? OnDone { get; set; } }", "new() { Step = 2 }")]
    [InlineData("public sealed class Settings { public int Step; public Action OnDone = null!; }", "new() { Step = 2 }")]
    [InlineData("public class Settings(Action a) { public int Step; public Action OnDone { get; } = a; }", "new(null!) { Step = 2 }")]
    public async Task A_member_that_cannot_ship_is_left_behind(string settings, string value)
    {
        using var editor = new Editor(
            settings,
            "public partial class Job { [DistributedTask] public static partial int Scale(int x, [Capture] Settings s) => x * s.Step; }",
            Driver.Returning($"await rows.Map(new Job.ScaleClosure({value})).CollectAsync()"));

        await editor.ApplyAsync("Leave 'OnDone' behind");

        Assert.Equal("2 4 6", await editor.RunAsync());
    }
}
