using System.IO.Compression;
using Apache.Arrow;
using Google.Protobuf;
using SafeTasks.Behaviour;
using SafeTasks.Spark.Protocol;
using static SafeTasks.Spark.Protocol.SetOperation.Types;
using static SafeTasks.Spark.Tests.Connect.Queries;
using Literal = SafeTasks.Spark.Protocol.Expression.Types.Literal;

namespace SafeTasks.Spark.Tests.Connect;

[Collection(nameof(SparkServer))]
[Trait("Spark", "Short")]
public sealed class SessionTests(SparkServer server) : IAsyncLifetime
{
    private SparkSession _session;

    public async Task InitializeAsync() => _session = await SparkSession.ConnectAsync(server.ConnectionString, default);

    public async Task DisposeAsync() => await _session.DisposeAsync();

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(100_000)]
    public async Task Local_rows_come_back_and_keep_the_plan_small(int count)
    {
        using var batch = Batch(UpTo(count));

        var relation = await _session.LocalRelationAsync(batch, default);

        Assert.Equal(relation, await _session.LocalRelationAsync(batch, default));
        Assert.InRange(relation.CalculateSize(), 1, 1000);
        Assert.Equal(UpTo(count), await _session.NumbersAsync(relation));
    }

    [Fact]
    public async Task Settings_are_kept_and_an_unknown_one_is_null()
    {
        await _session.SetConfigAsync(new Dictionary<string, string> { ["tests.colour"] = "grün" }, default);

        Assert.StartsWith("4.", _session.Version);
        Assert.Equal("grün", await _session.GetConfigAsync("tests.colour", default));
        Assert.Null(await _session.GetConfigAsync("tests.unset", default));
    }

    [Fact]
    public async Task Concurrent_queries_get_their_own_rows_in_order()
    {
        int[] counts = [0, 1, 10, 1000, 2_000_000];

        var results = await Task.WhenAll(counts.Select(count => _session.NumbersAsync(Numbers(count))));

        Assert.All(counts.Zip(results), pair => Assert.True(UpTo(pair.First).SequenceEqual(pair.Second)));
    }

    [Fact]
    public async Task A_row_of_64_MiB_goes_there_and_back()
    {
        var bytes = new byte[64 << 20];
        new Random(1).NextBytes(bytes);
        using var batch = new RecordBatch.Builder().Append("b", false, new BinaryArray.Builder().Append(bytes.AsSpan()).Build()).Build();
        List<bool> matches = [];

        await foreach (var rows in _session.QueryAsync(await _session.LocalRelationAsync(batch, default), default))
            matches.Add(((BinaryArray)rows.Column(0)).GetBytes(0).SequenceEqual(bytes));

        Assert.Equal([true], matches);
    }

    [Fact]
    public async Task Every_literal_is_bound_with_its_type_and_value()
    {
        var array = new Literal.Types.Array { ElementType = new() { Long = new() }, Elements = { new Literal { Long = 7 } } };
        (Literal Value, string Sql, string Kind)[] cases =
        [
            (new() { Null = new() { Null = new() } }, "NULL", "Null"),
            (new() { Binary = ByteString.CopyFrom(1, 2) }, "X'0102'", "Binary"),
            (new() { Boolean = false }, "false", "Boolean"),
            (new() { Byte = -1 }, "-1", "Byte"),
            (new() { Short = 2 }, "2", "Short"),
            (new() { Integer = 0 }, "0", "Integer"),
            (new() { Long = 4 }, "4", "Long"),
            (new() { Float = 0.5f }, "0.5", "Float"),
            (new() { Double = 1.5 }, "1.5", "Double"),
            (new() { Decimal = new() { Value = "1.25", Precision = 3, Scale = 2 } }, "1.25", "Decimal"),
            (new() { String = "'" }, "chr(39)", "String"),
            (new() { Date = 1 }, "DATE'1970-01-02'", "Date"),
            (new() { Timestamp = 1 }, "timestamp_micros(1)", "Timestamp"),
            (new() { TimestampNtz = 1_000_000 }, "TIMESTAMP_NTZ'1970-01-01 00:00:01'", "TimestampNtz"),
            (new() { DayTimeInterval = 1_000_000 }, "INTERVAL '1' SECOND", "DayTimeInterval"),
            (new() { Array = array }, "array(7L)", "Array"),
        ];

        var types = await _session.SchemaAsync(Select((_, i) => $":p{i}"), default);
        var equal = Select((sql, i) => $"bigint(:p{i} <=> {sql})");

        Assert.Equal(cases.Select(c => c.Kind), types.Struct.Fields.Select(field => field.DataType.KindCase.ToString()));
        await foreach (var row in _session.QueryAsync(equal, default))
            Assert.Equal(cases.Select(_ => 1L), row.Arrays.Select(column => ((Int64Array)column).Values[0]));

        Relation Select(Func<string, int, string> column)
        {
            var query = Sql($"SELECT {string.Join(", ", cases.Select((c, i) => column(c.Sql, i)))}");
            query.Sql.NamedArguments.Add(cases.Index().ToDictionary(c => $"p{c.Index}", c => new Expression { Literal = c.Item.Value }));
            return query;
        }
    }

    [Fact]
    public async Task Commands_write_files_and_make_views()
    {
        using var folder = new TempFolder();
        var path = Path.Combine(folder.Path, "out");
        var write = new WriteOperation { Input = Numbers(3), Source = "csv", Path = path, Options = { ["header"] = "true" } };
        var file = new Read.Types.DataSource { Format = "csv", Schema = "id long", Paths = { path }, Options = { ["header"] = "true" } };

        await _session.ExecuteAsync(new() { WriteOperation = write }, default);
        var view = new CreateDataFrameViewCommand { Name = "a", Input = new() { Read = new() { DataSource = file } } };
        await _session.ExecuteAsync(new() { CreateDataframeView = view }, default);
        await _session.ExecuteAsync(new() { SqlCommand = new() { Input = Sql("CREATE TEMP VIEW b AS SELECT sum(id) FROM a") } }, default);

        var total = new Relation { Read = new() { NamedTable = new() { UnparsedIdentifier = "b" } } };
        var union = new SetOperation { LeftInput = total, RightInput = total, SetOpType = SetOpType.Union, IsAll = true };
        Assert.Equal([3, 3], await _session.NumbersAsync(new Relation { SetOp = union }));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(256 * 1024)]
    [InlineData((256 * 1024) + 1)]
    [InlineData(3_000_000)]
    public async Task An_upload_arrives_whole_from_a_stream_of_unknown_length(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(bytes);
        packed.Position = 0;

        await _session.UploadAsync("files/data", new GZipStream(packed, CompressionMode.Decompress), default);

        // Spark takes a name again only for the same content.
        await _session.UploadAsync("files/data", new MemoryStream([9, .. bytes]) { Position = 1 }, default);
        await Assert.ThrowsAsync<SparkException>(() => _session.UploadAsync("files/data", new MemoryStream([.. bytes, 0]), default));
    }

    [Fact]
    public async Task A_mistake_in_a_query_has_its_class_and_leaves_the_session_usable()
    {
        var failure = await Assert.ThrowsAsync<SparkException>(() => _session.NumbersAsync("SELECT * FROM absent"));

        Assert.Equal("TABLE_OR_VIEW_NOT_FOUND", failure.ErrorClass);
        Assert.Contains("`absent`", failure.Message);
        Assert.Equal([1], await _session.NumbersAsync("SELECT 1L"));
    }

    [Fact]
    public async Task A_long_failure_is_whole_in_the_server_text_and_short_in_the_message()
    {
        var failure = await Assert.ThrowsAsync<SparkException>(
            () => _session.NumbersAsync("SELECT raise_error(concat('<', repeat('x', 200000 + id), '>')) FROM range(1)"));

        Assert.Contains($"<{new string('x', 200_000)}>", failure.ServerText);
        Assert.InRange(failure.Message.Length, 100, 2100);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(1500)]
    public async Task Cancelling_frees_the_slots(int milliseconds)
    {
        using var cancellation = new CancellationTokenSource();

        var query = _session.NumbersAsync(Hanging(rows: 0), cancellation.Token);
        cancellation.CancelAfter(milliseconds);

        var failure = await Assert.ThrowsAnyAsync<OperationCanceledException>(() => query);
        Assert.Equal(cancellation.Token, failure.CancellationToken);
        await AssertSlotsAreFreeAsync();
    }

    [Fact]
    public async Task Leaving_the_loop_frees_the_slots()
    {
        await foreach (var batch in _session.QueryAsync(Hanging(rows: 1), default))
            break;

        await AssertSlotsAreFreeAsync();
    }

    // Gives some rows, and then fills every slot for days.
    private static Relation Hanging(int rows) => Sql(
        $"SELECT id FROM range(0, {rows}, 1, 1) UNION ALL SELECT id FROM range(1, 1000000000000000, 1, 64) WHERE xxhash64(id) = 0");

    private async Task AssertSlotsAreFreeAsync() =>
        Assert.Equal(UpTo(8), await _session.NumbersAsync(Numbers(8)).WaitAsync(TimeSpan.FromMinutes(1)));
}
