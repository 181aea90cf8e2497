namespace SafeTasks.Spark.Tests.Tables;

[Collection(nameof(SparkServer))]
public sealed class SqlTests(SparkServer server, SharedEngine engine) : TableTest(server, engine)
{
    [Fact, Trait("Spark", "Short")]
    public async Task A_join_and_a_sort_run_between_tasks_which_run_once()
    {
        var failed = new FailedRows(max: 1);
        var sales = Spark.Parallelize(["1 2", "2 9", "x", "1 3.5"], 2).Map(line => new Sale(line[0] - '0', Parse(line[1..])));
        var names = Spark.Parallelize<Note>([new(1, "tea"), new(2, "rice")]);

        var totals = await Spark.Sql<(string Text, decimal Amount, int Count)>($"""
            SELECT n.Text, sum(Price) AS amount, count(*) AS count FROM {sales} JOIN {names} n ON n.Id = Product
            WHERE Product IN (SELECT Product FROM {sales}) GROUP BY n.Text ORDER BY amount DESC
            """).SkipFailedRows<FormatException>(failed).CollectAsync();

        Assert.Equal([("rice", 9m, 1), ("tea", 5.5m, 2)], totals);
        Assert.Single(failed);
    }

    [Fact]
    public async Task A_tables_counters_and_progress_see_each_row_once_under_a_sort()
    {
        var counters = new TaskCounters();
        var progress = new Reports();
        var rows = Spark.Parallelize([2, 3, 1, 4], 2).Map(new Counting.SeeClosure()).WithCounters(counters);

        await Spark.Sql<int>($"SELECT * FROM {rows} ORDER BY 1 DESC").WithProgress(progress).WriteParquetAsync(PathOf("out"));

        Assert.Equal([4, 3, 2, 1], await Spark.ReadParquet<int>(PathOf("out")).CollectAsync());
        Assert.Equal(4, counters["seen"]);
        Assert.Equal([4, 4], progress.GroupBy(report => report.Phase, (_, phase) => phase.Last().CompletedRows));
    }

    [Theory, Trait("Spark", "Short")]
    [InlineData("x' OR 'a' = 'a")]
    [InlineData(@"\' \\ \n \u0041 \")]
    [InlineData("${system:java.home} :safetasks_0 ? -- /* \"\n\0")]
    public async Task Text_in_a_hole_stays_text(string text) =>
        Assert.Equal([(text, text)], await Spark.Sql<(string A, string B)>($"SELECT {text} a, {new[] { text }}[0] b").CollectAsync());

    [Fact, Trait("Spark", "Short")]
    public async Task Each_plain_value_can_be_a_parameter()
    {
        foreach (var p in Plain.Samples)
        {
            Assert.Equal([p], await Spark.Sql<Plain>($"""
                SELECT {p.Text} text, {p.Letter} letter, {p.Truth} truth, {p.Tiny} tiny, {p.Octet} octet, {p.Count} count, {p.Big} big,
                {p.Huge} huge, {p.Rough} rough, {p.Real} real, {p.Money} money, {p.Ratio} ratio, {p.Day} day, {p.Key} key, {p.Date} date,
                {p.Wall} wall, {p.Utc} utc, {p.Instant} instant, {p.Time} time, {p.Span} span
                """).CollectAsync());
        }

        List<int> ids = [3, 1];
        var query = Spark.Sql<int>($"SELECT id FROM range(5) WHERE array_contains({ids}, id) " + $"AND id >-{-1} ORDER BY id");
        Assert.Equal([3], await query.CollectAsync());
        await Refused<ArgumentException>("hole 1", () => Spark.Sql<string>($"SELECT {"\ud800"}").CollectAsync());
    }

    [Fact]
    public async Task A_column_that_cannot_fit_is_refused_before_any_row_is_read()
    {
        await Refused<InvalidDataException>("no column 'Price'", () => Spark.Sql<Sale>($"SELECT 1 product").CollectAsync());
        await Refused<InvalidDataException>("'price' is STRING", () => Spark.Sql<Sale>($"SELECT 1 product, '2' price").CollectAsync());
        await Refused<InvalidDataException>("Several", () => Spark.Sql<Note>($"SELECT 1 id, 2 id, '' text").CollectAsync());
        Assert.Equal([new(1, 2)], await Spark.Sql<Sale>($"SELECT 2 PRICE, parse_json('1') v, 1L `Pro duct`").CollectAsync());
    }

    [Fact]
    public async Task A_value_that_does_not_fit_fails_its_row_by_name()
    {
        var failed = new FailedRows(max: 9);

        var rows = await Spark.Sql<(int A, decimal B, Dictionary<Guid, int> C)>($"""
            SELECT * FROM VALUES (1L, 0.5, map()), (2147483648, 0.0, map()), (NULL, 0.0, map()),
            (2, 0.12345678901234567890123456789, map()), (3, 0.0, map(repeat('a', 32), 1, repeat('A', 32), 2)) AS t(a, b, c)
            """).SkipFailedRows<FormatException>(failed).CollectAsync();

        Assert.Equal([(1, 0.5m)], rows.Select(row => (row.A, row.B)));
        Assert.Equal(["a", "a", "b", "c.key"], failed.Select(row => row.ExceptionMessage.Split('\'')[1]));
    }

    internal static decimal Parse(string text) => decimal.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private sealed class Reports : List<JobProgress>, IProgress<JobProgress>
    {
        public void Report(JobProgress value) => Add(value);
    }
}

internal static partial class Counting
{
    [DistributedTask]
    public static partial int See(int row, TaskContext context)
    {
        context.Counters.Add("seen", 1);
        return row;
    }
}
