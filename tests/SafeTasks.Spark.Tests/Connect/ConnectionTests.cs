using System.Net;
using System.Net.NetworkInformation;
using static SafeTasks.Spark.Tests.Connect.Queries;

namespace SafeTasks.Spark.Tests.Connect;

[Collection(nameof(SparkServer))]
[Trait("Spark", "Short")]
public sealed class ConnectionTests(SparkServer server)
{
    [Fact]
    public async Task A_cut_connection_loses_and_repeats_no_row()
    {
        using var relay = new Relay(server.ConnectionString);
        await using var session = await SparkSession.ConnectAsync(relay.ConnectionString, default);
        List<long> numbers = [];

        await foreach (var batch in session.QueryAsync(Numbers(2_000_000), default))
        {
            if (numbers.Count == 0)
                relay.Cut();
            numbers.AddRange(((Apache.Arrow.Int64Array)batch.Column(0)).Values);
        }

        Assert.True(UpTo(2_000_000).SequenceEqual(numbers));
    }

    [Fact]
    public async Task A_server_that_goes_away_fails_the_query()
    {
        using var relay = new Relay(server.ConnectionString);
        await using var session = await SparkSession.ConnectAsync(relay.ConnectionString, default);

        relay.Dispose();

        var failure = await Assert.ThrowsAsync<SparkException>(() => session.NumbersAsync("SELECT 1L"));
        Assert.Contains("No Spark Connect server answers", failure.Message);
    }

    [Fact]
    public async Task A_named_session_outlives_a_client_and_is_explained_once_closed()
    {
        var shared = $"{new Uri(server.ConnectionString).AbsoluteUri};session_id={Guid.NewGuid()}";
        await using (var first = await SparkSession.ConnectAsync(shared, default))
            await first.SetConfigAsync(new Dictionary<string, string> { ["tests.from"] = "first" }, default);
        await using var second = await SparkSession.ConnectAsync(shared, default);
        Assert.Equal("first", await second.GetConfigAsync("tests.from", default));

        using var channel = new SparkChannel(SparkAddress.Parse(shared));
        await channel.CallAsync(channel.Client.ReleaseSessionAsync, new Protocol.ReleaseSessionRequest(), default);

        await AssertEveryCallFailsAsync(second, "has expired or was closed");
    }

    // One test, because each start of Spark is slow.
    [LocalSparkFact]
    public async Task A_strict_server_checks_tokens_ends_streams_expires_sessions_and_knows_no_other_servers_session()
    {
        var token = SparkAddress.Parse(server.ConnectionString).Token ?? "t0k;en=";
        await using var strict = await LocalSpark.StartAsync(null, 1, 1, new Dictionary<string, string>
        {
            ["spark.connect.authenticate.token"] = token,
            ["spark.connect.execute.reattachable.senderMaxStreamSize"] = "1m",
            ["spark.connect.session.manager.defaultSessionTimeout"] = "4s",
            ["spark.connect.session.manager.maintenanceInterval"] = "200ms",
        }, default);
        var address = SparkAddress.Parse(strict.ConnectionString);
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(end => end.Port == address.Uri.Port);
        Assert.All(listeners, end => Assert.Equal(IPAddress.Loopback, end.Address.MapToIPv4()));

        Assert.Contains("wants a token", await RefusalAsync($"sc://{address}"));
        Assert.Contains("rejected the token", await RefusalAsync($"sc://{address}/;token=wr0ng"));
        Assert.Contains("TLS with Spark", await RefusalAsync($"{strict.ConnectionString};use_ssl=true"));

        using var toStrict = new Relay(strict.ConnectionString);
        await using var kept = await SparkSession.ConnectAsync(strict.ConnectionString, default);
        await using var cutOff = await SparkSession.ConnectAsync(toStrict.ConnectionString, default);
        Assert.True(UpTo(1_000_000).SequenceEqual(await kept.NumbersAsync(Numbers(1_000_000))));

        toStrict.Target = server.ConnectionString;
        toStrict.Cut();
        await Task.Delay(TimeSpan.FromSeconds(7));
        await AssertEveryCallFailsAsync(cutOff, "the server was restarted");

        toStrict.Target = strict.ConnectionString;
        toStrict.Cut();
        Assert.Equal([1], await kept.NumbersAsync("SELECT 1L"));
        await AssertEveryCallFailsAsync(cutOff, "has expired or was closed");
    }

    private static async Task<string> RefusalAsync(string connectionString) =>
        (await Assert.ThrowsAsync<SparkException>(() => SparkSession.ConnectAsync(connectionString, default))).Message;

    private static async Task AssertEveryCallFailsAsync(SparkSession session, string expected)
    {
        Func<Task>[] calls =
        [
            () => session.NumbersAsync("SELECT 1L"),
            () => session.SchemaAsync(Numbers(1), default),
            () => session.GetConfigAsync("tests.any", default),
            () => session.UploadAsync("files/small", new MemoryStream([1]), default),
            () => session.UploadAsync("files/large", new MemoryStream(new byte[5_000_000]), default),
        ];
        await Assert.AllAsync(calls, async call => Assert.Contains(expected, (await Assert.ThrowsAsync<SparkException>(call)).Message));
    }
}
