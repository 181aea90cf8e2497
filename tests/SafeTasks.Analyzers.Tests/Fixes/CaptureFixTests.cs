namespace SafeTasks.Analyzers.Tests.Fixes;

public class CaptureFixTests
{
    [Fact]
    public async Task Members_become_captures_and_helpers_and_callers_follow()
    {
        using var editor = new Editor(
            """
            public partial class Job(int offset)
            {
                private readonly int _factor = 10;

                public int Limit => 25;

                [DistributedTask]
                public partial int Score(int x, [Capture] int bonus, CancellationToken token)
                {
                    var factor = Scale(x) + this._factor;
                    return Math.Min(factor, Limit) + offset + bonus;
                }

                private int Scale(int x, bool twice = false) => twice ? Scale(Scale(x)) : x * _factor;

                public int Preview(int _factor) => Score(_factor, 0, default) + this.Scale(twice: true, x: 1);

                public Dataset<int> Run(Dataset<int> rows) => rows.Map(new ScoreClosure(Bonus: 1000));
            }
            """,
            Driver.Returning(
                "[.. await new Job(100).Run(rows).CollectAsync(), new Job(100).Preview(1), (object)new Job(7).Score(1, 0, default)]"));

        await editor.ApplyAsync("Make 'Score' static");

        Assert.Equal("1120 1125 1125 220 27", await editor.RunAsync());
        Assert.Contains(
            "public static partial int Score(int x, [Capture] int bonus, [Capture] int factor2, [Capture] int limit, [Capture] int offset, "
            + "CancellationToken token)",
            await editor.TextAsync());
    }

    [Fact]
    public async Task All_instance_tasks_are_fixed_at_once_though_they_share_a_helper()
    {
        using var editor = new Editor(
            """
            public partial class Job
            {
                private readonly int _factor = 10;

                private int Scale(int x) => x * _factor;

                public override string ToString() => $"{Scale(1)}";

                [DistributedTask] public partial int Up(int x) => Scale(x);
                [DistributedTask] public partial bool Big(int x) => x > Scale(1) && Up(x) > _factor;
                [DistributedTask] public partial int Same(int x);
                public partial int Same(int x) => x;
            }
            """,
            Driver.Returning(
                "await rows.Map(new Job.UpClosure()).Filter(new Job.BigClosure()).Map(new Job.SameClosure()).CollectAsync()"));

        await editor.ApplyEverywhereAsync("Make 'Up' static");

        Assert.Equal("20 30", await editor.RunAsync());
    }

    [Fact]
    public async Task A_closure_made_outside_the_job_gets_its_values_from_the_job_at_hand()
    {
        using var editor = new Editor(
            """
            public sealed partial record Job(int Step)
            {
                [DistributedTask] public partial int Shift(int x) => x + Step;
            }

            public static class Caller
            {
                public static Dataset<int> Run(Dataset<int> rows, Job job) => rows.Map(new Job.ShiftClosure());

                public static int Try(Job job) => job.Shift(0);
            }
            """,
            Driver.Returning("(await Caller.Run(rows, new(10)).CollectAsync()).Append(Caller.Try(new(5)))"));

        await editor.ApplyAsync("Make 'Shift' static");

        Assert.Equal("11 12 13 5", await editor.RunAsync());
        Assert.Contains("Job.Shift(0, job.Step)", await editor.TextAsync());
    }

    [Theory]
    [InlineData("_count++")]
    [InlineData("Next()")]
    [InlineData("GetHashCode()")]
    [InlineData("Step(x)")]
    [InlineData("$\"{this}\".Length")]
    public async Task No_fix_is_offered_where_a_parameter_would_change_the_meaning(string body)
    {
        using var editor = new Editor($$"""
            public partial class Job
            {
                private int _count;

                private int Next() => ++_count;

                protected virtual int Step(int x) => x;

                [DistributedTask] public partial int Run(int x) => {{body}};
            }
            """);

        Assert.Empty(await editor.TitlesAsync());
    }

    [Fact]
    public async Task A_static_becomes_a_capture_and_is_handed_down()
    {
        using var editor = new Editor(
            """
            public static class Rates
            {
                public static int Factor { get; set; } = 1;

                public static int Scale(this int x) => x * Factor;
            }

            public static partial class Job
            {
                [DistributedTask] public static partial int Price(int x) => x.Scale() + Rates.Factor;

                public static Dataset<int> Run(Dataset<int> rows)
                {
                    Rates.Factor = 10;
                    var priced = rows.Map(new PriceClosure());
                    Rates.Factor = Price(0) + 1.Scale();
                    return priced;
                }
            }
            """,
            Driver.Returning("[.. await Job.Run(rows).CollectAsync(), (object)Rates.Factor]"));

        await editor.ApplyAsync("Pass 'Factor' as a parameter");

        Assert.Equal("20 30 40 20", await editor.RunAsync());
        Assert.Contains("Price(int x, [Capture] int factor) => x.Scale(factor) + factor;", await editor.TextAsync());
    }

    [Theory]
    [InlineData("await rows.Filter(x => x > limit && !skipped.Contains(x)).CollectAsync()", "2")]
    [InlineData("await rows.Map(async x => { await Task.Yield(); return $\"{prefix}{x}\"; }).CollectAsync()", "#1 #2 #3")]
    [InlineData("await rows.FlatMap(x => Enumerable.Repeat(x, limit + 1)).CollectAsync()", "1 1 2 2 3 3")]
    [InlineData("await rows.MapPartitions(all => all.Skip(limit)).CollectAsync()", "2 3")]
    [InlineData("await rows.Filter(1, (x, least) => x > least + limit).CollectAsync()", "3")]
    [InlineData("await rows.AggregateAsync(0L, (total, x) => total + x + limit, (a, b) => a + b)", "9")]
    [InlineData("await rows.ReduceAsync((_, _) => limit)", "1")]
    [InlineData("await rows.Filter(skipped.Contains).CollectAsync()", "3")]
    [InlineData("await engine.RunAsync(() => prefix.Length + limit)", "2")]
    public async Task A_delegate_becomes_a_task(string expression, string result)
    {
        var source = Driver.Returning(expression).Replace(
            "return string",
            "var (limit, prefix) = (1, \"#\");\nvar skipped = new List<int> { 3 };\nreturn string",
            StringComparison.Ordinal);
        using var editor = new Editor(source);

        await editor.ApplyAsync("Extract the task");

        Assert.Equal(result, await editor.RunAsync());
    }

    [Fact]
    public async Task Lambdas_in_top_level_statements_get_a_class()
    {
        using var editor = new Editor("""
            await using var engine = new LocalEngine();
            var step = args.Length + 2;
            return await engine.Parallelize(new[] { 1, 2 }).Map(x => x * step).ReduceAsync((a, b) => a + b);
            """);

        await editor.ApplyAsync("Extract the task 'MapRow'");
        await editor.RefactorAsync("a + b");

        Assert.Equal(6, (await editor.BuildAsync()).Load().EntryPoint.Invoke(null, [Array.Empty<string>()]));
        Assert.EndsWith(
            """
            .Map(new Tasks.MapRowClosure(step)).ReduceAsync(new Tasks.CombineClosure());

            internal static partial class Tasks
            {
                [DistributedTask]
                public static partial int MapRow(int x, [Capture] int step) => x * step;

                [DistributedTask]
                public static partial int Combine(int a, int b) => a + b;
            }

            """,
            await editor.TextAsync());
    }

    [Fact]
    public async Task A_lambda_whose_types_have_no_name_gets_no_fix()
    {
        using var editor = new Editor("class Job { void Run<T>(Dataset<T> rows) => rows.Map(x => new { x }); }");

        Assert.Empty(await editor.TitlesAsync());
    }
}
