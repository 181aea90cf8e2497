namespace SafeTasks.Serialization.Tests;

public sealed class RoundTripTests
{
    [Theory]
    [InlineData("FrameworkValues")]
    [InlineData("Collections")]
    [InlineData("UserTypes")]
    [InlineData("Initializers")]
    [InlineData("Annotations")]
    [InlineData("Graphs")]
    [InlineData("DerivedCollections")]
    public Task Samples_compile_cleanly_and_arrive_unchanged(string program) => SampleProgram.ShipAsync(SampleProgram.Text(program));

    [Fact]
    public void The_oracle_sees_what_Equals_overlooks()
    {
        List<int> one = [1];
        (object Sent, object Arrived)[] changes =
        [
            (0d, -0d),
            (1.0m, 1.00m),
            (new DateTime(1, DateTimeKind.Utc), new DateTime(1, DateTimeKind.Local)),
            (DateTimeOffset.UnixEpoch, DateTimeOffset.UnixEpoch.ToOffset(TimeSpan.FromHours(1))),
            (new HashSet<string>(), new HashSet<string>(StringComparer.OrdinalIgnoreCase)),
            (new HashSet<int> { 1, 2 }, new HashSet<int> { 2, 1 }),
            (new List<int>(), Array.Empty<int>()),
            (new int[0, 1], new int[1, 0]),
            (Broadcast.Of(1), Broadcast.Of(2)),
            ((one, one), (one, one.ToList())),
            ((one, one.ToList()), (one, one)),
        ];

        Assert.All(changes, change => Assert.NotNull(Faithful.FindDifference(change.Sent, change.Arrived, "")));
    }
}
