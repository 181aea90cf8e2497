using MessagePack;
using MessagePack.Formatters;

namespace SafeTasks.Runtime.Tests;

/// <summary>The memory that rows cross in is used again.</summary>
public sealed class PacketReuseTests
{
    [Fact]
    public async Task A_formatter_may_keep_a_slice_of_what_it_reads()
    {
        await using var engine = new LocalEngine(new() { Strict = true });
        Blob[] blobs = [.. Enumerable.Range(0, 2000).Select(i => new Blob((byte[])[.. BitConverter.GetBytes(i), .. new byte[1000]]))];

        var arrived = await engine.Parallelize(blobs, 1).Map(blob => blob).CollectAsync();

        Assert.Equal(Enumerable.Range(0, 2000), arrived.Select(blob => BitConverter.ToInt32(blob.Bytes.Span)));
    }

    [MessagePackFormatter(typeof(BlobFormatter))]
    internal readonly record struct Blob(ReadOnlyMemory<byte> Bytes);

    internal sealed class BlobFormatter : IMessagePackFormatter<Blob>
    {
        public void Serialize(ref MessagePackWriter writer, Blob value, MessagePackSerializerOptions options) =>
            writer.Write(value.Bytes.Span);

        public Blob Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) => new(reader.ReadBytes()!.Value.First);
    }
}
