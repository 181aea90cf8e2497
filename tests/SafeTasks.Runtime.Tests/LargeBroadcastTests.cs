using System.Collections.Immutable;
using MessagePack;
using MessagePack.Formatters;

namespace SafeTasks.Runtime.Tests;

/// <summary>Broadcasts too large for the scratch buffer, which are encoded as they are written.</summary>
public sealed partial class LargeBroadcastTests
{
    private const int Size = 40_000_000;

    [Fact]
    public async Task Encoding_takes_one_copy_and_encoding_the_same_content_again_takes_none()
    {
        await using var engine = new LocalEngine();
        var rows = engine.Parallelize([0]);
        var bytes = new byte[Size];
        Random.Shared.NextBytes(bytes);
        var numbers = Enumerable.Range(0, Size / sizeof(double)).Select(i => (double)i).ToArray();
        var lines = Enumerable.Repeat(new string('x', 998), Size / 1000).ToList();

        AssertOneCopy(() => rows.Map(new CountBytesClosure(Broadcast.Of(bytes))));
        AssertOneCopy(() => rows.Map(new CountNumbersClosure(Broadcast.Of(numbers))));
        AssertOneCopy(() => rows.Map(new CountLinesClosure(Broadcast.Of(lines))));
    }

    [Fact]
    public async Task Every_part_arrives_whole_and_a_change_is_seen_by_the_next_job()
    {
        await using var engine = new LocalEngine();
        var random = new Random(1);
        var bytes = new byte[3_000_000];
        random.NextBytes(bytes);
        ImmutableArray<string>?[] lists = [null, default(ImmutableArray<string>), [.. Enumerable.Repeat(new string('x', 998), 6000)]];
        var sent = new Parts(bytes, bytes.AsMemory(1), random.GetItems([1L, -2L], 400_000), lists, new Blob(bytes));

        for (byte round = 0; round < 2; round++)
        {
            bytes[^1] = round;
            var got = await engine.RunAsync(new ReturnClosure("before", Broadcast.Of(sent), "after"));

            Assert.True(got.Bytes.SequenceEqual(bytes) && got.Slice.Span.SequenceEqual(sent.Slice.Span));
            Assert.True(got.Numbers.SequenceEqual(sent.Numbers) && got.Custom.Bytes.SequenceEqual(bytes));
            Assert.Equal((false, true, 6000), (got.Lists[0].HasValue, got.Lists[1].Value.IsDefault, got.Lists[2].Value.Length));
        }
    }

    [Fact]
    public async Task The_limit_counts_the_bytes_that_have_left_the_buffer()
    {
        await using var engine = new LocalEngine(new() { Serializer = new() { MaxBroadcastBytes = 9_000_000 } });
        var lines = Broadcast.Of(Enumerable.Repeat(new string('x', 998), 10_000).ToList());

        var error = Assert.Throws<SafeTaskSerializationException>(() => engine.Parallelize([0]).Map(new CountLinesClosure(lines)));
        Assert.Contains("the broadcast passes the limit of 9,000,000 bytes", error.Message);
    }

    [DistributedTask] internal static int CountBytes(int x, [Capture] Broadcast<byte[]> table) => table.Value.Length;
    [DistributedTask] internal static int CountNumbers(int x, [Capture] Broadcast<double[]> table) => table.Value.Length;
    [DistributedTask] internal static int CountLines(int x, [Capture] Broadcast<List<string>> table) => table.Value.Count;

    [DistributedTask]
    internal static Parts Return([Capture] string first, [Capture] Broadcast<Parts> parts, [Capture] string last) =>
        (first, last) == ("before", "after") ? parts.Value : null;

    private static void AssertOneCopy(Func<object> encode)
    {
        var start = GC.GetAllocatedBytesForCurrentThread();
        var first = encode();
        var middle = GC.GetAllocatedBytesForCurrentThread();
        encode();

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - middle, 0, Size / 4);
        Assert.InRange(middle - start, 0, Size + (Size / 4));
        GC.KeepAlive(first);
    }

    internal sealed record Parts(byte[] Bytes, ReadOnlyMemory<byte> Slice, long[] Numbers, ImmutableArray<string>?[] Lists, Blob Custom);

    [MessagePackFormatter(typeof(BlobFormatter))]
    internal sealed record Blob(byte[] Bytes);

    internal sealed class BlobFormatter : IMessagePackFormatter<Blob>
    {
        public void Serialize(ref MessagePackWriter writer, Blob value, MessagePackSerializerOptions options)
        {
            var pieces = value.Bytes.Chunk(1000).ToList();
            writer.WriteArrayHeader(pieces.Count);
            foreach (var piece in pieces)
                writer.Write(piece);
        }

        public Blob Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
        {
            List<byte> bytes = [];
            for (var left = reader.ReadArrayHeader(); left > 0; left--)
                bytes.AddRange(reader.ReadBytes().Value.FirstSpan);

            return new Blob([.. bytes]);
        }
    }
}
