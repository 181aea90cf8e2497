namespace SafeTasks.Serialization.Tests;

/// <summary>format1.txt holds a message in hexadecimal: on its first line the envelope, then a line for each capture.</summary>
public sealed class FixtureTests
{
    private static readonly string[] Stored = SampleProgram.Text("format1").Split('\n', StringSplitOptions.RemoveEmptyEntries);

    [Fact]
    public void Stored_bytes_are_still_read() => Faithful.Equal(
        Format1.Closure(), SafeTaskSerializer.Deserialize<Format1.EveryLayoutClosure>(Convert.FromHexString(string.Concat(Stored))));

    [Fact]
    public void The_same_bytes_are_still_written()
    {
        var bytes = SafeTaskSerializer.Serialize(Format1.Closure(), StoredForm.Unchecked);
        var captures = Wire.Captures(Format1.Closure());

        Assert.Equal(Stored, captures.Prepend(bytes[..^captures.Sum(capture => capture.Length)]).Select(Convert.ToHexString));
    }
}
