using CsCheck;
using MessagePack;
using static SafeTasks.Serialization.Tests.Tasks;

namespace SafeTasks.Serialization.Tests;

public sealed class ChecksumTests
{
    private const int Mutations = 50_000;
    private const long HeapBytes = 256 << 20;

    [Fact]
    public void A_stored_closure_is_one_array_that_ends_in_the_CRC32C_of_the_rest()
    {
        var bytes = SafeTaskSerializer.Serialize(new WalkClosure(new()));

        var items = MessagePackSerializer.Deserialize<object[]>(bytes);

        Assert.Equal(6, items.Length);
        Assert.Equal([(byte)3, "walk"], items[..2]);
        Assert.IsType<byte[]>(items[4]);
        Assert.Equal(0xE3069283, Crc32C("123456789"u8.ToArray()));
        Assert.Equal(Crc32C(bytes[..^5]), items[5]);
    }

    [Fact]
    public void Every_changed_bit_and_every_truncation_is_damage()
    {
        var bytes = SafeTaskSerializer.Serialize(new LoadClosure("rent", [1, 2, 3]));
        var catalog = new TaskCatalog([TaskDefinition.Of<LoadClosure>()]);
        var flipped = Enumerable.Range(0, 8 * bytes.Length).Select(bit => Flip(bytes, bit));
        var cut = Enumerable.Range(0, bytes.Length).Select(length => bytes[..length]);

        Assert.All(flipped.Concat(cut), damaged => Assert.True(IsCalledDamage(damaged, catalog)));
    }

    [Fact]
    public void Damage_that_makes_the_start_look_like_an_earlier_format_is_damage()
    {
        var bytes = SafeTaskSerializer.Serialize(new SumClosure([1]));
        (bytes[0], bytes[1]) = (0x94, 1);

        Assert.True(IsCalledDamage(bytes, new TaskCatalog([TaskDefinition.Of<SumClosure>()])));
        Assert.True(IsCalledDamage(bytes, new TaskCatalog([])));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_later_number_on_bytes_without_a_checksum_is_damage(byte format)
    {
        var bytes = SafeTaskSerializer.Serialize(new SumClosure([1]), StoredForm.Unchecked);
        bytes[1] = format;

        Assert.True(IsCalledDamage(bytes, new TaskCatalog([TaskDefinition.Of<SumClosure>()])));
    }

    [Fact]
    public void Fifty_thousand_mutations_are_all_refused_in_a_small_heap() =>
        Assert.Equal($"{Mutations} of {Mutations} refused as damage in {HeapBytes} bytes", SecondProcess.ReadDamaged(HeapBytes));

    internal static string ReadDamaged()
    {
        var ring = new Node { Text = "ring" };
        ring.Children = [ring, Node.Chain(3)];
        ITaskClosure[] closures =
        [
            Format1.Closure(), new SumClosure([1, 2, 3]), new WalkClosure(ring), new GridClosure(new long[3, 50]), new NestClosure(new(5)),
            new LoadClosure("name", new byte[300], new(1, Broadcast.Of(new byte[20]))),
        ];
        var catalog = new TaskCatalog(closures.Select(closure => closure.Definition));
        var stored = Array.ConvertAll(closures, closure => SafeTaskSerializer.Serialize(closure));
        var random = new PCG(stream: 1, seed: 1);
        var refused = Enumerable.InfiniteSequence(0, 1)
            .Select(_ => random.Pick(stored))
            .Select(bytes => (Sound: bytes, Damaged: Damage.Do(bytes, random)))
            .Where(pair => !pair.Sound.SequenceEqual(pair.Damaged))
            .Take(Mutations)
            .Count(pair => IsCalledDamage(pair.Damaged, catalog));
        return $"{refused} of {Mutations} refused as damage in {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes} bytes";
    }

    private static bool IsCalledDamage(byte[] bytes, TaskCatalog catalog) =>
        Record.Exception(() => SafeTaskSerializer.Deserialize(bytes, catalog)) is SafeTaskSerializationException refusal
        && !refusal.MayNeedNewerBuild
        && refusal.Reason.Contains("corrupt", StringComparison.Ordinal);

    private static byte[] Flip(byte[] bytes, int bit)
    {
        byte[] copy = [.. bytes];
        copy[bit / 8] ^= (byte)(1 << (bit % 8));
        return copy;
    }

    /// <summary>Bit by bit, from the polynomial, as a reader in another language might.</summary>
    private static uint Crc32C(byte[] bytes)
    {
        var crc = uint.MaxValue;
        foreach (var item in bytes)
        {
            crc ^= item;
            for (var bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ (0x82F63B78 * (crc & 1));
        }

        return ~crc;
    }
}
