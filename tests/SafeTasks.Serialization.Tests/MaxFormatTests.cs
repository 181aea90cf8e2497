using static SafeTasks.Serialization.Tests.Tasks;

namespace SafeTasks.Serialization.Tests;

public sealed class MaxFormatTests
{
    private static readonly SafeTaskSerializerOptions First = new() { MaxFormat = 1 };

    [Fact]
    public void An_earlier_format_is_the_lowest_that_holds_the_value()
    {
        var shared = new Node();
        var graph = new WalkClosure(new() { Children = [shared], Next = shared });

        Assert.Equal([0x94, 1], SafeTaskSerializer.Serialize(new WalkClosure(shared), StoredForm.Unchecked)[..2]);
        Assert.Equal([0x94, 2], SafeTaskSerializer.Serialize(graph, StoredForm.Unchecked)[..2]);
        Faithful.Equal(graph, Wire.Trip(graph, StoredForm.Unchecked));
    }

    [Fact]
    public void What_it_cannot_hold_is_refused_by_name()
    {
        var shared = new Node();

        var refusal = Wire.Refusal(new WalkClosure(new() { Children = [shared], Next = shared }), First);

        Assert.Equal("Start.Next", refusal.Path);
        Assert.Contains("format 1 cannot hold an object that is reached twice", refusal.Reason);
    }

    [Fact]
    public async Task It_limits_neither_reading_nor_engines()
    {
        var ring = new Node();
        ring.Next = ring;
        await using var engine = new LocalEngine(new() { Serializer = First });

        var arrived = SafeTaskSerializer.Deserialize<WalkClosure>(SafeTaskSerializer.Serialize(new WalkClosure(ring)), First).Start;

        Assert.Same(arrived, arrived.Next);
        Assert.Equal(0, await engine.RunAsync(new WalkClosure(ring)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void There_are_three_formats(int format) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new SafeTaskSerializerOptions { MaxFormat = format });
}
