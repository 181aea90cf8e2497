using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Numerics;
using MessagePack;

namespace SafeTasks.Serialization.Tests;

/// <summary>Wherever MessagePack-CSharp's own layout loses nothing, the bytes are the same as its serializer writes.</summary>
public sealed partial class StockLayoutTests
{
    public enum Level : short
    {
        Low,
    }

    [Union(0, typeof(Numbered)), Union(200, typeof(Named))]
    public interface IPart;

    [Fact]
    public void Each_capture_has_the_bytes_that_MessagePackSerializer_gives_it() => Seeds.Check(300, random =>
    {
        var closure = (CompareClosure)new RandomValues(random, stockOnly: true).Of(typeof(CompareClosure))!;

        foreach (var (field, ours) in Faithful.FieldsOf(typeof(CompareClosure)).Zip(Wire.Captures(closure)))
        {
            var stock = MessagePackSerializer.Serialize(field.FieldType, field.GetValue(closure));
            if (!stock.SequenceEqual(ours))
                Assert.Fail($"{field.Name}\n{MessagePackSerializer.ConvertToJson(stock)}\n{MessagePackSerializer.ConvertToJson(ours)}");
        }

        Faithful.Equal(closure, Wire.Trip(closure));
    });

    [Fact]
    public void Short_integer_arrays_match_on_both_sides_of_every_size_boundary()
    {
        int[] edges = [0, 127, 128, 255, 256, 65_535, 65_536, -1, -33, int.MinValue];
        foreach (var numbers in edges.SelectMany(_ => edges, (first, second) => new[] { first, second, 300 }))
        {
            var closure = new IntegersClosure(numbers, [.. numbers.Select(number => (long)number)]);

            Assert.All(Wire.Captures(closure), ours => Assert.Equal(MessagePackSerializer.Serialize(numbers), ours));
            Faithful.Equal(closure, Wire.Trip(closure));
        }
    }

    [Fact]
    public void Every_other_layout_is_still_valid_MessagePack() =>
        Assert.StartsWith("[3,\"format1\",", MessagePackSerializer.ConvertToJson(SafeTaskSerializer.Serialize(Format1.Closure())));

    [DistributedTask]
    private static partial int Integers([Capture] int[] narrow, [Capture] long[] wide) => 0;

    [DistributedTask]
    private static partial int Compare(
        [Capture] (bool, sbyte, byte, short, ushort, int, uint, long, ulong) integers,
        [Capture] (Half, float, double, decimal, BigInteger, Complex) reals,
        [Capture] (char, string, Guid, Uri, Version) text,
        [Capture] (DateTime, DateTimeOffset, DateOnly, TimeOnly, TimeSpan) times,
        [Capture] (Level, Level?, int?, Tuple<int, string>, KeyValuePair<string, long>) wrappers,
        [Capture] (byte[], int[], string[][], double[,], BitArray) arrays,
        [Capture] (List<int>, List<byte>, HashSet<long>, SortedSet<int>, Queue<int>, Stack<string>, LinkedList<char>) collections,
        [Capture] (ReadOnlyCollection<int>, ConcurrentQueue<int>, IList<int>, IReadOnlyList<string>, ISet<int>) moreCollections,
        [Capture] (ImmutableArray<byte>, ImmutableList<int>, ImmutableStack<int>, ImmutableSortedDictionary<int, int>) immutables,
        [Capture] (Dictionary<string, int>, SortedDictionary<int, string>, IReadOnlyDictionary<Guid, int>) dictionaries,
        [Capture] (Numbered, Named, Overriding, Point?) objects,
        [Capture] IPart[] unions) => 0;

    [MessagePackObject]
    public record struct Point([property: Key(0)] int X, [property: Key(1)] int Y);

    [MessagePackObject]
    public sealed record Numbered([property: Key(0)] string First) : IPart
    {
        [Key(4)]
        public IPart? Inner { get; set; }

        [Key(2)]
        public List<Point>? Points { get; set; }
    }

    [MessagePackObject(keyAsPropertyName: true)]
    public sealed class Named : IPart
    {
        public int Count { get; set; }

        public Renamed? Detail { get; set; }
    }

    [MessagePackObject]
    public sealed record Renamed([property: Key("text")] string Text);

    [MessagePackObject]
    public abstract class Overridden
    {
        [Key(1)]
        public int Inherited { get; set; }

        [Key(2)]
        public abstract int Replaced { get; set; }
    }

    [MessagePackObject]
    public sealed class Overriding : Overridden
    {
        private int _wrapped;

        [Key(0)]
        public int Wrapped { get => _wrapped; set => _wrapped = value; }

        public override int Replaced { get; set; }
    }
}
