namespace SafeTasks.Analyzers.Tests.Fixes;

public class InlineTaskFixTests
{
    [Fact]
    public async Task Captures_are_declared_everywhere_at_once()
    {
        (string Before, string After)[] calls =
        [
            ("Filter(x => x > limit)", "Filter(limit, (x, limit) => x > limit)"),
            ("Map(x => (x, _offset)._offset + x)", "Map(_offset, (x, offset) => (x, _offset: offset)._offset + x)"),
            ("Map(x => (x * rate) + this.Fee)", "Map((rate, fee: this.Fee), (x, c) => (x * c.rate) + c.fee)"),
            ("Map((int c) => c + rate + limit)", "Map((rate, limit), (int c, (int rate, int limit) c2) => c + c2.rate + c2.limit)"),
            ("Map(1, (x, step) => x + step - limit)", "Map((step: 1, limit), (x, c) => x + c.step - c.limit)"),
            ("Map((rate, one: 1), (x, v) => x + v.one - limit)", "Map((rate, one: 1, limit), (x, c) => x + c.one - c.limit)"),
            ("Map((x, token) => Task.FromResult(x + limit))", "Map(limit, (x, limit, token) => Task.FromResult(x + limit))"),
            ("AggregateAsync(0, (sum, x) => sum + x, (a, b) => a + b + rate)",
                "AggregateAsync(rate, 0, (sum, x, rate) => sum + x, (a, b, rate) => a + b + rate)"),
        ];
        using var editor = new Editor(Job(calls.Select(call => call.Before)), Driver.Returning("await new Job(10).Run(rows, 1)"));

        await editor.ApplyEverywhereAsync("Declare 'limit'");

        Assert.StartsWith(Job(calls.Select(call => call.After)), await editor.TextAsync());
        Assert.Equal("2084", await editor.RunAsync());

        static string Job(IEnumerable<string> chain) => $$"""
            public class Job(int rate)
            {
                private readonly int _offset = 100;

                public int Fee => 5;

                public Task<int> Run(Dataset<int> rows, int limit) => rows
                    .{{string.Join("\n        .", chain)}};
            }
            """;
    }

    [Fact]
    public async Task Generic_code_gets_a_generic_task()
    {
        using var editor = new Editor("""
            public class Job<TTag>(TTag tag)
            {
                public Task<IReadOnlyList<string>> Run<T, TOther>(Dataset<T> rows, T limit, TOther other) where T : IComparable<T> =>
                    rows.Filter(x => x.CompareTo(limit) > 0).Map(Show).CollectAsync();

                private string Show<T>(T row) => $"{tag}{row}";
            }
            """, Driver.Returning("(await new Job<char>('#').Run(engine.Parallelize([1, 5]), 4, Stream.Null))[0]"));

        await editor.ApplyAsync("Extract the task 'KeepRow'");
        await editor.ApplyAsync("Make 'Show' a task");

        var text = await editor.TextAsync();
        Assert.Contains("rows.Filter(new KeepRowClosure<T>(limit)).Map(new ShowClosure<T>(tag))", text, StringComparison.Ordinal);
        Assert.Contains("KeepRow<T>(T x, [Capture] T limit) where T : IComparable<T> =>", text, StringComparison.Ordinal);
        Assert.Equal("#5", await editor.RunAsync());
    }

    [Fact]
    public async Task What_is_changed_or_cannot_ship_is_not_declared()
    {
        using var editor = new Editor("""
            class Job
            {
                int Scale(int x) => x;

                void Run(Dataset<int> rows, int count, HttpClient client) =>
                    rows.Map(x => count += x).Map(x => client.Timeout.Days).Map(x => Scale(x));
            }
            """);

        Assert.Equal(Enumerable.Repeat("Extract the task 'MapRow'", 3), await editor.TitlesAsync());
    }

    [Fact]
    public async Task A_sound_inline_task_is_extracted_on_request()
    {
        using var editor = new Editor(Driver.Returning(
            "await rows.MapPartitions(2, (all, n) => all.Take(n)).Map((x, token) => Task.Run(() => x, token)).ReduceAsync(Math.Max)"));

        await editor.RefactorAsync("all.Take");
        await editor.RefactorAsync("Task.Run");
        await editor.RefactorAsync("Math.Max");

        Assert.Equal("2", await editor.RunAsync());
        var text = await editor.TextAsync();
        Assert.Contains(".MapPartitions(new MapPartitionClosure(2)).Map(new MapRowClosure()).ReduceAsync(new CombineClosure())", text);
        Assert.Contains("MapPartition([Partition] IEnumerable<int> all, [Capture] int n)", text);
    }

    [Fact]
    public async Task An_extracted_task_keeps_the_lambdas_options()
    {
        const string Mark = "[DistributedTask(Concurrency = 4, RowAttempts = 2)]";
        using var editor = new Editor(Driver.Returning($"await rows.Map({Mark} (x) => Task.FromResult(x)).CountAsync()"));

        await editor.RefactorAsync("Task.FromResult");

        var text = await editor.TextAsync();
        Assert.Contains(".Map(new MapRowClosure())", text);
        Assert.Contains(Mark, text);
    }

    [Fact]
    public async Task A_capture_that_cannot_ship_becomes_a_resource_in_two_steps()
    {
        using var editor = new Editor(
            Driver.Returning("await rows.Map(new HttpClient(), (x, client) => client.Timeout.Days + x).CollectAsync()"));

        await editor.RefactorAsync("new HttpClient");
        await editor.ApplyAsync("Make 'client' on the worker");

        Assert.Equal("1 2 3", await editor.RunAsync());
    }

    [Fact]
    public async Task A_private_member_is_reached_once_its_type_is_partial()
    {
        using var editor = new Editor(
            "static class Job { static int Twice(int x) => 2 * x; public static Dataset<int> Run(Dataset<int> rows) => rows.Map(Twice); }",
            Driver.Returning("await Job.Run(rows).CollectAsync()"));

        await editor.ApplyAsync("Make 'Job' partial");

        Assert.Equal("2 4 6", await editor.RunAsync());
    }
}
