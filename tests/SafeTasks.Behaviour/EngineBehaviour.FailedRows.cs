using System.Globalization;
using static SafeTasks.Behaviour.BadRows;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task A_failed_line_is_set_aside_once_with_its_place_however_often_it_is_read()
    {
        using var folder = new TempFolder();
        folder.Write("a.txt", LinesWith(bad: [12, 7654]));
        folder.Write("b.txt", LinesWith(bad: [1]));
        var failed = new FailedRows(max: 3);
        var counters = new TaskCounters();
        var numbers = Engine.ReadLines(folder.Path, partitions: 5).Map(new ParseClosure()).SkipFailedRows<FormatException>(failed)
            .Map(new FailEachPartitionOnceClosure()).WithCounters(counters);

        Assert.Equal(17_997, await numbers.CountAsync());
        Assert.Equal(17_997, counters["parsed"]);
        Assert.Equal(17_997, (await numbers.CollectAsync()).Count);
        Assert.Equal(
            [(folder["a.txt"], 12, "n/a 12"), (folder["a.txt"], 7654, "n/a 7654"), (folder["b.txt"], 1, "n/a 1")],
            failed.Select(row => (row.File, (int)row.Line, row.Text)));
        Assert.All(failed, row => Assert.Equal(("System.FormatException", "SafeTasks.Behaviour.BadRows.Parse"), (row.ExceptionType, row.TaskId)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public async Task One_failed_row_too_many_fails_the_job_at_once(int partitions)
    {
        var failed = new FailedRows(max: 3);
        var rows = Engine.Parallelize(["a", "b", "a", "d"], partitions).Map(new ParseClosure()).SkipFailedRows<Exception>(failed);

        var error = await FailsAsync(rows.CountAsync());

        Assert.Equal((1, 3, "System.FormatException"), (error.Attempts, failed.Count, error.ExceptionType));
        Assert.Contains("More than 3 rows", error.Message);
    }

    [Fact]
    public async Task Each_failure_goes_to_the_nearest_rule_after_it_that_names_its_type()
    {
        FailedRows formats = new(max: 5), sums = new(max: 5), later = new(max: 5);
        var rows = Engine.Parallelize(["1", "x", "0", "99999999999", "x", "5"], partitions: 2)
            .Map(new ParseClosure()).SkipFailedRows<FormatException>(formats)
            .Filter(n => 10 / n > 0).SkipFailedRows<ArithmeticException>(sums)
            .SkipFailedRows<Exception>(later);

        Assert.Equal([1, 5], await rows.CollectAsync());
        Assert.Equal([(null, null, "x"), (null, null, "x")], formats.Select(row => (row.File, row.Line, row.Text)));
        Assert.Equal(["0", "99999999999"], sums.Select(row => row.Text));
        Assert.Empty(later);
    }

    [Fact]
    public async Task Other_exceptions_and_later_tasks_are_not_skipped()
    {
        var failed = new FailedRows(max: 5);
        var texts = Engine.Parallelize(["x"]);

        await FailsAsync(texts.Map(new ParseClosure()).SkipFailedRows<IOException>(failed).CountAsync());
        await FailsAsync(texts.SkipFailedRows<FormatException>(failed).Map(new ParseClosure()).CountAsync());
        await FailsAsync(texts.Map(new NeedsBrokenResourceClosure()).SkipFailedRows<Exception>(failed).CountAsync());
        Assert.Empty(failed);
    }

    [Fact]
    public async Task A_row_that_fails_half_way_through_its_items_gives_none_of_them()
    {
        var failed = new FailedRows(max: 1);
        var items = Engine.Parallelize(["1 2", "3 x 4", "5"], partitions: 1).FlatMap(line => line.Split(' ').Select(int.Parse));

        Assert.Equal([1, 2, 5], await items.SkipFailedRows<FormatException>(failed).CollectAsync());
        Assert.Equal("3 x 4", Assert.Single(failed).Text);
    }

    [Fact]
    public async Task A_long_sequence_still_streams_and_a_late_failure_in_it_is_not_skipped()
    {
        var rows = Engine.Parallelize([70_000, 3], partitions: 1);
        var failed = new FailedRows(max: 1);

        var whole = rows.FlatMap(count => Enumerable.Range(0, count).Select(n => n)).SkipFailedRows<Exception>(failed);
        Assert.Equal([.. Enumerable.Range(0, 70_000), 0, 1, 2], await whole.CollectAsync());
        var broken = rows.FlatMap(count => Enumerable.Range(0, count).Select(n => 1 / (69_000 - n))).SkipFailedRows<Exception>(failed);
        Assert.Equal(0, (await FailsAsync(broken.CountAsync())).RowIndex);
    }

    [Fact]
    public async Task Held_items_are_as_they_were_when_they_were_given()
    {
        var rows = Numbers(1).FlatMap(new RefillOneListClosure()).SkipFailedRows<Exception>(new(max: 0)).Map(list => list[0]);
        Assert.Equal([0, 1, 2], await rows.CollectAsync());
    }

    [Fact]
    public async Task A_rule_reaches_the_tasks_before_a_ReduceByKey()
    {
        var failed = new FailedRows(max: 1);
        var totals = Engine.Parallelize(["1", "x", "2"], partitions: 2).Map(new ParseClosure()).Map(n => ("sum", n)).ReduceByKey((a, b) => a + b);

        Assert.Equal([("sum", 3)], await totals.SkipFailedRows<FormatException>(failed).CollectAsync());
        Assert.Equal("x", Assert.Single(failed).Text);
    }

    [Fact]
    public async Task A_failure_names_the_line_that_its_row_was_made_from()
    {
        using var folder = new TempFolder();
        var lines = Engine.ReadLines(folder.Write("a.txt", LinesWith(bad: [7654])), partitions: 3);
        var direct = lines.Filter(line => line.Length > 2).FlatMap(line => line.Split(' '));
        var concurrent = lines.Map([DistributedTask(Concurrency = 8)] async (line) =>
        {
            await Task.Yield();
            return line;
        });

        foreach (var rows in new[] { direct, concurrent })
        {
            var error = await FailsAsync(rows.Map(new ParseClosure()).CountAsync());
            Assert.Equal((folder["a.txt"], 7654), (error.File, error.Line));
            Assert.Contains($"at line 7654 of '{folder["a.txt"]}'", error.Message);
        }

        var afterPartition = await FailsAsync(lines.MapPartitions(all => all.ToList()).Map(new ParseClosure()).CountAsync());
        Assert.Equal((null, null), (afterPartition.File, afterPartition.Line));
    }

    [Fact]
    public async Task A_failure_carries_the_exceptions_data()
    {
        var error = await FailsAsync(Engine.RunAsync(new DeclineClosure()));

        Assert.Equal<object>([4711, 9.50m, "Friday", "inner", null], [.. ((string[])["code", "sum", "day", "cause", "none"]).Select(key => error.Data[key])]);
        Assert.Equal(5, error.Data.Count);
    }

    [Fact]
    public async Task Progress_rises_while_one_file_is_read()
    {
        using var folder = new TempFolder();
        var lines = Engine.ReadLines(folder.Write("a.txt", LinesWith(bad: [])), partitions: 1);
        var reports = new Reports();

        var job = lines.Filter(folder["go"], async (line, go, token) =>
        {
            while (line == "100" && !File.Exists(go))
                await Task.Delay(10, token);

            return true;
        }).WithProgress(reports).CountAsync();
        await Probe.UntilAsync(() => reports.Count > 0 || !DriverSchedules);
        folder.Write("go", "");
        await job;

        Assert.All(reports[..^1], report => Assert.Equal((true, 0, 0), (report.IsPartitionRunning, report.CompletedPartitions, report.PartitionRows)));
        Assert.InRange(reports[0].CompletedRows, 1, DriverSchedules ? 100 : 9000);
        Assert.Equal((false, 9000, 9000), (reports[^1].IsPartitionRunning, reports[^1].CompletedRows, reports[^1].PartitionRows));
    }

    private static string LinesWith(int[] bad) =>
        string.Concat(Enumerable.Range(1, 9000).Select(n => bad.Contains(n) ? $"n/a {n}\n" : $"{n}\n"));
}

public static partial class BadRows
{
    [DistributedTask]
    public static int Parse(string text, TaskContext context)
    {
        context.Counters.Add("parsed");
        return int.Parse(text, CultureInfo.InvariantCulture);
    }

    [DistributedTask]
    public static int FailEachPartitionOnce(int row, TaskContext context) =>
        context.Attempt == 1 && row % 1000 == 999 ? throw new IOException() : row;

    [DistributedTask]
    public static string NeedsBrokenResource(string row, [Resource(nameof(FailToOpen))] Uri address) => row + address;

    [DistributedTask]
    public static IEnumerable<List<int>> RefillOneList(int row)
    {
        for (List<int> list = [row]; list[0] < 3; list[0]++)
            yield return list;
    }

    [DistributedTask]
    public static void Decline() =>
        throw new InvalidOperationException("Declined", new IOException { Data = { ["code"] = 1, ["cause"] = "inner" } })
        {
            Data = { ["code"] = 4711, ["sum"] = 9.50m, ["day"] = DayOfWeek.Friday, ["none"] = null },
        };

    private static Uri FailToOpen() => throw new IOException("no route");
}
