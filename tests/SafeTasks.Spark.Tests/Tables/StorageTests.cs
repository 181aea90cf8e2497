using System.Text.Json;

namespace SafeTasks.Spark.Tests.Tables;

[Collection(nameof(SparkServer))]
public sealed class StorageTests(SparkServer server, SharedEngine engine) : TableTest(server, engine)
{
    [Fact]
    public async Task A_time_that_ORC_would_change_is_refused_at_any_depth()
    {
        Task WriteAsync(double seconds) => Spark
            .Parallelize([(Id: 1, Times: new List<Dictionary<int, DateTimeOffset>> { new() { [1] = DateTimeOffset.UnixEpoch.AddSeconds(seconds) } })])
            .WriteAsync("orc", PathOf($"{seconds}"));

        await WriteAsync(-1);
        await Refused<SparkException>("Times holds a time within the last second of 1969", () => WriteAsync(-0.5));
    }

    [Theory, Trait("Spark", "Short")]
    [InlineData("parquet")]
    [InlineData("json")]
    [InlineData("csv")]
    [InlineData("orc")]
    public async Task Plain_values_come_back_unchanged(string format)
    {
        // Spark itself takes a CSV file's path for a pattern a second time.
        var path = PathOf(format == "csv" ? "a b%20" : "a b%20[1]");
        await Spark.Parallelize(Plain.Samples, 2).WriteAsync(format, path);

        var rows = await Spark.Read<Plain>(format, path).CollectAsync();

        Assert.Equal(Plain.Samples.Select(row => row.Text), rows.Select(row => row.Text));
        Assert.Equal(Plain.Samples, rows);
        Assert.Equal((DateTimeKind.Unspecified, DateTimeKind.Utc), (rows[0].Wall.Kind, rows[0].Utc.Kind));
    }

    [Theory]
    [InlineData("parquet", 12_000)]
    [InlineData("json", 30)]
    public async Task Nested_values_come_back_unchanged(string format, int count)
    {
        await Spark.Parallelize(Enumerable.Range(0, count).ToArray(), 2).Map(n => Order.Sample(n)).WriteAsync(format, PathOf("out"));

        var rows = await Spark.Read<Order>(format, PathOf("out")).CollectAsync();

        var json = new JsonSerializerOptions { IncludeFields = true };
        Assert.Equal(JsonSerializer.Serialize(Enumerable.Range(0, count).Select(Order.Sample), json), JsonSerializer.Serialize(rows, json));
    }

    [Theory]
    [InlineData("parquet")]
    [InlineData("json")]
    [InlineData("csv")]
    public async Task No_rows_come_back_as_none(string format)
    {
        await Spark.Parallelize<Note>([]).WriteAsync(format, PathOf("out"));

        Assert.Empty(await Spark.Read<Note>(format, PathOf("out")).CollectAsync());
    }

    [Theory]
    [InlineData("part")]
    [InlineData("year=")]
    public async Task Files_are_read_by_name_whatever_their_size(string folder)
    {
        int[][] parts = [[1], [2, 3, 4, 5], [6, 7]];
        foreach (var (index, part) in parts.Index())
            Save($"in/{folder}{index}/rows.csv", $"n\n{string.Join('\n', part)}");

        Assert.Equal(Enumerable.Range(1, 7), await Spark.Read<int>("csv", PathOf("in/*/*.csv")).CollectAsync());
    }

    [Theory]
    [InlineData("")]
    [InlineData("file:")]
    public async Task Only_an_earlier_output_is_overwritten_and_never_the_input(string scheme)
    {
        var path = scheme + PathOf("out");
        await Spark.Parallelize([1, 2], 2).WriteParquetAsync(path);
        var numbers = Spark.ReadParquet<int>(path);

        await Refused<IOException>("not empty", () => Spark.Parallelize([3]).WriteParquetAsync(path));
        await Refused<IOException>("The job reads", () => Spark.Sql<int>($"TABLE {numbers}").WriteParquetAsync(path, overwrite: true));
        await Spark.Parallelize([3]).WriteParquetAsync(path, overwrite: true);
        Assert.Equal([3], await numbers.CollectAsync());

        Save("out/thesis.txt", "mine");
        await Refused<IOException>("thesis.txt", () => Spark.Parallelize([4]).WriteParquetAsync(path, overwrite: true));
    }

    [Fact]
    public async Task A_value_that_would_change_fails_the_write_and_leaves_nothing()
    {
        var good = Plain.Samples[0];
        (string Member, Plain Row)[] misfits =
        [
            ("Money", good with { Money = 1m / 3 }),
            ("Ratio", good with { Ratio = 10 }),
            ("Text", good with { Text = "\ud800" }),
            ("Span", good with { Span = new(1) }),
            ("Wall", good with { Wall = good.Utc }),
            ("Utc", good with { Utc = good.Utc.AddTicks(1) }),
            ("Instant", good with { Instant = new(good.Wall, TimeSpan.FromHours(1)) }),
        ];

        foreach (var (member, row) in misfits)
            await Refused<SafeTaskFailedException>($"'{member}' cannot", () => Spark.Parallelize([row]).WriteParquetAsync(PathOf("out")));

        await Refused<SparkException>("line break", () => Spark.Parallelize(["a\nb"]).WriteAsync("text", PathOf("out")));
        Assert.False(Path.Exists(PathOf("out")));
    }

    [Fact]
    public async Task Bad_cells_can_be_set_aside_and_are_never_nulls()
    {
        var failed = new FailedRows(max: 5);
        var path = Save("in.json", """
            {"product": 1, "price": 0.1234567890123456789012345}
            {"product": 1.5, "price": 1}
            {"product": 3}
            {"product": 4, "price": 0.12345678901234567890123456789012}
            """);

        var rows = await Spark.Read<Sale>("json", path).SkipFailedRows<FormatException>(failed).CollectAsync();

        Assert.Equal([new(1, 0.1234567890123456789012345m)], rows);
        Assert.Equal(3, failed.Count);
        await Refused<SparkException>("short.csv", () => Spark.Read<Note>("csv", Save("short.csv", "id,text\n1\n")).CollectAsync());
    }

    [Fact]
    public async Task The_names_of_folders_are_columns_and_Spark_parses_dates_of_a_given_form()
    {
        Save("in/year=2023/a.csv", "day\n31.12.2023\n");
        Save("in/year=2024/a.csv", "day\n01.01.2024\n02.01.2024\n");

        var options = new Dictionary<string, string> { ["dateFormat"] = "dd.MM.yyyy" };
        var rows = Spark.Read<(int Year, DateOnly Day)>("csv", PathOf("in"), options);

        Assert.Equal([(2023, new(2023, 12, 31)), (2024, new(2024, 1, 1)), (2024, new(2024, 1, 2))], await rows.CollectAsync());
    }

    [Fact]
    public async Task Another_engines_dataset_is_refused()
    {
        await using var local = new LocalEngine();
        var rows = local.Parallelize([1]);

        await Refused<ArgumentException>("LocalEngine", () => rows.WriteParquetAsync(PathOf("out")));
        await Refused<ArgumentException>("LocalEngine", () => Spark.Sql<int>($"SELECT * FROM {rows}").CollectAsync());
    }
}
