using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using MessagePack;
using static SafeTasks.Serialization.Tests.Covariance;

namespace SafeTasks.Serialization.Tests;

/// <summary>A collection of a subtype arrives as one, whatever its items are declared as.</summary>
public sealed class CovarianceTests
{
    private const int FormatPosition = 1;

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Every_collection_keeps_its_item_type(int count)
    {
        var dogs = Enumerable.Range(0, count).Select(age => new Dog { Age = age }).ToArray();
        IEnumerable<Animal>[] all =
        [
            dogs, dogs.ToList(), dogs.ToHashSet(), new Queue<Dog>(dogs), new Stack<Dog>(dogs), new LinkedList<Dog>(dogs),
            new SortedSet<Dog>(dogs), new Collection<Dog>([.. dogs]), new ObservableCollection<Dog>(dogs), dogs.ToList().AsReadOnly(),
            new ReadOnlySet<Dog>(dogs.ToHashSet()), new ConcurrentQueue<Dog>(dogs), dogs.ToImmutableArray(), dogs.ToImmutableList(),
            ImmutableStack.Create(dogs), dogs.Take(1).ToFrozenSet(), new HashSet<Dog>(dogs, ReferenceEqualityComparer.Instance),
            new List<Mammal>(dogs), new List<Animal>(dogs),
        ];

        foreach (var animals in all)
            Wire.AssertShips(new HerdClosure(animals));
    }

    [Fact]
    public void So_does_an_array_that_has_no_item_to_tell_by()
    {
        Wire.AssertShips(new PenClosure(Array.Empty<Dog>(), new Dog[1, 2], new Dog[2], new[] { new Dog[1] }));
        Wire.AssertShips(new PenClosure(new Mammal[] { new Dog() }, new Mammal[,] { { new Dog() } }, new Mammal[1], []));
    }

    [Fact]
    public void The_item_type_may_be_an_interface_or_a_case_of_a_list_in_a_list()
    {
        IReadOnlyList<IToy>[] all =
        [
            new List<Ball>(), new List<ISoft>(), new List<Bear>(), new IRound[] { new Ball() }, new IRound[1], new List<IRound>(),
        ];

        foreach (var toys in all)
            Wire.AssertShips(new PlayClosure(toys));
    }

    [Fact]
    public void Or_a_plain_value_or_a_collection()
    {
        Wire.AssertShips(new PileClosure(new List<string>(), new List<int[]>(), new List<Dog>[] { [] }));
        Wire.AssertShips(new PileClosure(new SortedSet<string>(StringComparer.Ordinal) { "a" }, new List<List<int>>(), []));
        Wire.AssertShips(new PileClosure(new List<int[]> { new[] { 1 } }, new List<IList<int>>(), new IList<Dog>[] { new List<Dog>() }));
    }

    [Fact]
    public void A_collection_expression_stays_read_only()
    {
        IReadOnlyList<Dog> dogs = [new(), new()];

        Assert.IsType<ReadOnlyCollection<Dog>>(Wire.Trip(new HerdClosure(dogs)).Animals);
    }

    [Fact]
    public void Members_with_either_item_type_share_one_collection()
    {
        List<Dog> list = [];
        Dog[] array = [new()];
        var sent = new KeepClosure(list.AsReadOnly(), list, list, array, new(array), array);

        var arrived = Wire.Trip(sent);
        arrived.List.Add(new());

        Wire.AssertShips(sent);
        Assert.Single(Assert.IsType<ReadOnlyCollection<Dog>>(arrived.Wrapper));
        Assert.Same(arrived.List, arrived.Early);
        Assert.Same(arrived.Dogs, arrived.Animals);
        Assert.Same(arrived.Dogs, arrived.Segment.Array);
    }

    [Fact]
    public void Its_items_may_lead_back_to_it()
    {
        HashSet<Dog> pack = [new() { Age = 1 }, new() { Age = 2 }];
        foreach (var dog in pack)
            dog.Pack = pack;

        var arrived = Assert.IsType<HashSet<Dog>>(Wire.Trip(new HerdClosure(pack)).Animals);

        Assert.Equal([true, true], arrived.Select(dog => dog.Pack == arrived && arrived.Contains(dog)));
    }

    [Fact]
    public void A_lazy_query_is_refused_before_it_runs()
    {
        var lazy = Enumerable.Repeat(new Dog(), 1).Where(_ => throw new InvalidOperationException());

        Assert.Contains("lazy query", Wire.Refusal(new HerdClosure(lazy)).Reason);
    }

    [Fact]
    public void A_collection_of_the_declared_type_needs_no_new_format()
    {
        var bytes = SafeTaskSerializer.Serialize(new HerdClosure(new List<Animal> { new() }), StoredForm.Unchecked);

        Assert.Equal(1, bytes[FormatPosition]);
    }

    [Fact]
    public void An_item_type_that_the_bytes_cannot_name_gives_way_to_the_declared_one()
    {
        Assert.IsType<List<IToy>>(Wire.Trip(new PlayClosure(new List<Unlisted>())).Toys);
        Assert.IsType<List<IToy>>(Wire.Trip(new PlayClosure(new List<Ball> { new() }), StoredForm.Unchecked).Toys);
    }

    [Fact]
    public void A_member_that_would_then_lose_its_collection_is_refused()
    {
        List<Unlisted> unlisted = [];
        List<Dog> dogs = [];
        Dog[] array = [null!];
        KeepClosure[] keeps = [new([], dogs, dogs, [], default, []), new([], [], [], array, default, array)];

        Assert.Equal("Own", Wire.Refusal(new HideClosure(unlisted, unlisted)).Path);
        foreach (var keep in keeps)
            Assert.Contains("format 2 cannot hold a collection that an earlier member", Wire.Refusal(keep, StoredForm.Unchecked).Reason);
    }

    [Fact]
    public void Damaged_bytes_give_a_refusal_or_a_value()
    {
        List<Dog> list = [new()];
        var closure = new KeepClosure(list.AsReadOnly(), list, list, new Dog[1], default, []);
        var genuine = SafeTaskSerializer.Serialize(closure);
        for (var bit = 0; bit < 8 * genuine.Length; bit++)
        {
            byte[] bytes = [.. genuine];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
            var error = Record.Exception(() => SafeTaskSerializer.Deserialize<KeepClosure>(StoredForm.Reseal(bytes)));
            Assert.True(error is null or SafeTaskSerializationException);
        }
    }

    [Fact]
    public async Task A_later_build_finds_the_item_type_under_its_new_name()
    {
        const string Task = "[DistributedTask] static void Use([Capture] IEnumerable<IShape> shapes, [Capture] IShape[] spare) { }";
        var stored = await new TestProject($$"""
            public interface IShape;
            public record Circle(int Radius) : IShape;
            public record Square : IShape;
            public static partial class Test
            {
                {{Task}}
                public static byte[] Run() => SafeTaskSerializer.Serialize(new UseClosure(new List<Circle> { new(1) }, new Square[0]));
            }
            """).Generate().RunAsync<byte[]>();

        var arrived = await new TestProject($$"""
            public interface IShape;
            [ShipsAs("Circle")] public record Disc(long Radius) : IShape;
            public static partial class Test
            {
                {{Task}}
                public static string Run()
                {
                    var stored = Convert.FromHexString("{{Convert.ToHexString(stored)}}");
                    var (shapes, spare) = SafeTaskSerializer.Deserialize<UseClosure>(stored);
                    return $"{((List<Disc>)shapes)[0]} {spare}";
                }
            }
            """).Generate().RunAsync<string>();

        Assert.Equal("Disc { Radius = 1 } IShape[]", arrived);
    }
}

public static partial class Covariance
{
    [DistributedTask] public static void Herd([Capture] IEnumerable<Animal> animals) { }

    [DistributedTask] public static void Play([Capture] IReadOnlyList<IToy> toys) { }

    [DistributedTask] public static void Hide([Capture] IReadOnlyList<IToy> toys, [Capture] List<Unlisted> own) { }

    [DistributedTask]
    public static void Pen([Capture] Animal[] row, [Capture] Animal[,] grid, [Capture] IList<Animal> list, [Capture] Animal[][] rows) { }

#pragma warning disable SAFE210
    [DistributedTask]
    public static void Pile(
        [Capture] IEnumerable<object> things, [Capture] IEnumerable<IEnumerable<int>> numbers, [Capture] IEnumerable<Animal>[] herds)
    { }
#pragma warning restore SAFE210

    [DistributedTask]
    public static void Keep(
        [Capture] IReadOnlyList<Animal> wrapper,
        [Capture] IEnumerable<Animal> early,
        [Capture] List<Dog> list,
        [Capture] Animal[] animals,
        [Capture] ArraySegment<Animal> segment,
        [Capture] Dog[] dogs)
    { }

    public class Animal;

    public abstract class Mammal : Animal;

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1036", Justification = "Only a sorted set compares it.")]
    public sealed class Dog : Mammal, IComparable<Dog>
    {
        public int Age { get; init; }

        public HashSet<Dog>? Pack { get; set; }

        public int CompareTo(Dog? other) => Age.CompareTo(other?.Age);
    }

    [Union(0, typeof(Ball)), Union(1, typeof(ISoft))]
    public interface IToy;

    [Union(0, typeof(Bear))]
    public interface ISoft : IToy;

    public interface IRound : IToy;

    public sealed record Ball : IRound;

    public sealed record Bear : ISoft;

    public sealed record Unlisted : IToy;
}
