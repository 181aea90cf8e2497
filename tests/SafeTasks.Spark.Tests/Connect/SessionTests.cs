using SafeTasks.Spark.Protocol;
using static SafeTasks.Spark.Tests.Connect.Queries;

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
}
