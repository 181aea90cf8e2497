using static SafeTasks.Serialization.Tests.Keyed;

namespace SafeTasks.Serialization.Tests;

/// <summary>Keys whose own code looks at other objects of the graph. A failure here may well take the test process with it.</summary>
public sealed class KeyTests
{
    private const string Program = """
        #nullable disable
        #pragma warning disable CS0659, CS0660, CS0661, CS8851, SAFE206
        using System.Collections.Concurrent;
        using System.Collections.Frozen;
        using System.Collections.Immutable;
        using System.Runtime.CompilerServices;

        $TYPES

        public static partial class Test
        {
            public static string[] Run() => [$RUNS];

            // The keys go in while they are a tree. Closing the cycle afterwards leaves the sender's collection as it is.
            private static string Try<T>(Func<T[], ITaskClosure> capture) where T : Links<T>, new()
            {
                T root = new() { Name = "root" }, food = new() { Name = "food", Parent = root };
                T nut = new() { Name = "nut", Parent = food };
                root.Children.Add(food);
                food.Children.Add(nut);
                (root.Spouse, nut.Spouse) = (nut, root);
                var closure = capture([root, food, nut]);
                var catalog = new TaskCatalog([closure.Definition]);
                var bytes = SafeTaskSerializer.Serialize(closure, new() { MaxFormat = 2 });
                SafeTaskSerializer.Deserialize(bytes, catalog);
                for (var bit = 0; bit < 8 * bytes.Length; bit++)
                {
                    var damaged = bytes.ToArray();
                    damaged[bit / 8] ^= (byte)(1 << bit % 8);
                    try { SafeTaskSerializer.Deserialize(damaged, catalog); }
                    catch (SafeTaskSerializationException) { }
                }

                root.Parent = nut;
                nut.Children.Add(root);
                try { bytes = SafeTaskSerializer.Serialize(closure); }
                catch (SafeTaskSerializationException error) { return error.Reason.Contains("never end") ? "refused" : error.Reason; }
                SafeTaskSerializer.Deserialize(bytes, catalog);
                return "arrived";
            }

            $TASKS
        }

        public abstract class Links<T>
        {
            public string Name { get; set; }
            public T Parent { get; set; }
            public virtual T Spouse { get; set; }
            public List<T> Children { get; } = [];
        }

        public struct Boxed<T> { public T Value; }
        public sealed record Wrapped<T>(T Value);
        public sealed class Bag<T> : HashSet<T>;
        """;

    private const string ByParent = "public override int GetHashCode() => HashCode.Combine(Name, Parent);";

    private const string InOrder =
        "public int CompareTo(@ other) => other is null ? 1 : Comparer<@>.Default.Compare(Parent, other.Parent) is var order and not 0"
        + " ? order : string.CompareOrdinal(Name, other.Name);";

    private static readonly string[] EndlessHashes =
    [
        "HashCode.Combine(Name, Parent)",
        "Name.GetHashCode() ^ (Parent?.GetHashCode() ?? 0)",
        "(Name, Parent).GetHashCode()",
        "new { Name, Parent }.GetHashCode()",
        "HashCode.Combine(Parent, Spouse?.Name, Children.Count, Children.Sum(child => child?.Name?.Length))",
        "Children.Aggregate(Name.Length, (hash, child) => hash ^ child.GetHashCode())",
        "Children.Where(child => child.Name != Name).Select(child => child.GetHashCode() % 9).Sum() + Name.Length",
        "Sum(); int Sum() { var hash = new HashCode(); foreach (var child in Children) hash.Add(child); return hash.ToHashCode(); }",
        "Path.GetHashCode(); string Path => Parent is null ? Name : Parent.Path + '/' + Name",
        "ToString().GetHashCode(); public override string ToString() => $\"{Parent}/{Name}\"",
        "Depth(this); static int Depth(@ node) => node is null ? 0 : 1 + Depth(node.Parent)",
        "Parts().Aggregate(0, HashCode.Combine); IEnumerable<object> Parts() { yield return Name; yield return Parent; }",
        "new object[] { Name, Parent }.Aggregate(0, (hash, part) => hash ^ (part?.GetHashCode() ?? 0))",
        "Up().Count(); IEnumerable<@> Up() { yield return this; foreach (var node in Parent?.Up() ?? []) yield return node; }",
    ];

    private static readonly string[] FiniteHashes =
    [
        "base.GetHashCode()",
        "HashCode.Combine(Name, Parent?.Name, Spouse?.Name)",
        "HashCode.Combine(Name, Children, Parent is null, Parent?.GetType())",
        "HashCode.Combine(Name, RuntimeHelpers.GetHashCode(Parent), ReferenceEqualityComparer.Instance.GetHashCode(Spouse))",
        "string.Join(',', Children.Select(child => child.Name).Order()).GetHashCode()",
        "Children.Select(child => (object)child.Name).Aggregate(0, HashCode.Combine)",
        "Parts().Aggregate(0, HashCode.Combine); IEnumerable<object> Parts() { yield return Name; yield return Spouse?.Name; }",
        "Guarded(); bool _busy; int Guarded() { if (_busy) return 0; _busy = true; "
            + "var hash = HashCode.Combine(Parent); _busy = false; return hash; }",
    ];

    [Fact]
    public Task A_hash_code_that_would_never_end_is_refused() => AssertAll("refused", EndlessHashes.Select(InSet));

    [Fact]
    public Task A_hash_code_that_only_looks_into_a_cycle_is_not() => AssertAll("arrived", FiniteHashes.Select(InSet));

    [Fact]
    public Task Every_collection_and_every_holder_of_a_key_is_checked() => AssertAll("refused",
    [
        (ByParent, "Dictionary<@, int>", "keys.ToDictionary(key => key, _ => 1)"),
        (ByParent, "ConcurrentDictionary<@, int>", "new(keys.ToDictionary(key => key, _ => 1))"),
        (ByParent, "ImmutableHashSet<@>", "[.. keys]"),
        (ByParent, "FrozenSet<@>", "keys.ToFrozenSet()"),
        (ByParent, "ILookup<@, int>", "keys.ToLookup(key => key, _ => 1)"),
        (ByParent, "Bag<@>", "[.. keys]"),
        (ByParent, "HashSet<(int, @)>", "[.. keys.Index()]"),
        (ByParent, "HashSet<Tuple<@>>", "[.. keys.Select(key => Tuple.Create(key))]"),
        (ByParent, "HashSet<Wrapped<@>>", "[.. keys.Select(key => new Wrapped<@>(key))]"),
        (ByParent, "HashSet<Boxed<@>>", "[.. keys.Select(key => new Boxed<@> { Value = key })]"),
        (InOrder, "SortedSet<@>", "[.. keys]"),
        (InOrder, "SortedList<@, int>", "new(keys.ToDictionary(key => key, _ => 1))"),
        ("public override int GetHashCode() => 1; public override bool Equals(object o) => o is @ n && Equals(Parent, n.Parent);",
            "HashSet<@>", "[.. keys]"),
    ]);

    [Fact]
    public Task A_comparison_that_stops_at_a_difference_is_not_refused() => AssertAll("arrived",
    [
        ("public override int GetHashCode() => 1; "
            + "public override bool Equals(object o) => o == this || (o is @ n && Name == n.Name && Equals(Spouse, n.Spouse));",
            "HashSet<@>", "[.. keys]"),
        ("public int CompareTo(@ o) => o == this ? 0 : string.CompareOrdinal(Name, o?.Name) is var order and not 0"
            + " ? order : Comparer<@>.Default.Compare(Parent, o.Parent);",
            "SortedSet<@>", "[.. keys]"),
    ]);

    [Fact]
    public void A_record_in_a_cycle_is_refused_by_name_when_it_is_written()
    {
        var loop = new Link { Id = 1 };
        var closure = new LoadClosure([], [loop]);
        loop.Next = loop;

        var refusal = Wire.Refusal(closure);

        Assert.Equal("keys", refusal.Path, ignoreCase: true);
        Assert.StartsWith("GetHashCode of Link follows members that lead round in a cycle", refusal.Reason);
    }

    [Theory]
    [InlineData(500, true)]
    [InlineData(200_000, false)]
    public void A_chain_of_references_is_hashed_only_if_the_stack_has_room(int length, bool hasRoom)
    {
        // Each link is written as a reference to the one before, so the bytes are shallow. The key's is then pointed at the far end.
        var chain = new List<Link> { new() };
        while (chain.Count < length)
            chain.Add(new() { Id = chain.Count, Next = chain[^1] });
        var bytes = SafeTaskSerializer.Serialize(new LoadClosure(chain, [chain[0]]), StoredForm.Unchecked);
        byte[] damaged = [.. bytes[..^3], 0xD6, bytes[^2], .. BitConverter.GetBytes(length - 2)];

        var error = Record.Exception(() => Assert.Equal(length - 2, SafeTaskSerializer.Deserialize<LoadClosure>(damaged).Keys.Single().Id));

        if (hasRoom)
            Assert.Null(error);
        else
            Assert.Contains("too long for this thread's stack", Assert.IsType<SafeTaskSerializationException>(error).Reason);
    }

    [Fact]
    public void A_root_may_be_its_own_parent_if_its_hash_code_asks()
    {
        Folder root = new("root"), home = new("home") { Parent = root };
        var closure = new BrowseClosure([root, home]);

        Assert.Equal(2, Wire.Trip(closure).Folders.Count);

        root.Parent = home;
        Assert.Contains("never end", Wire.Refusal(closure).Reason);
    }

    [Fact]
    public void A_chain_of_any_length_is_hashed_if_each_link_keeps_its_hash_code()
    {
        HashSet<Move> moves = [];
        for (Move? last = null; moves.Count < 30_000;)
            moves.Add(last = new Move(moves.Count, last));

        Assert.Equal(moves.Count, Wire.Trip(new PlayClosure(moves)).Moves.Count);
    }

    [Fact]
    public void Keys_whose_types_cannot_lead_far_are_not_walked()
    {
        var places = Enumerable.Range(0, 10_000).Select(number => new Place(new(number), new(number))).ToHashSet();
        var closure = new SeatClosure([new()], places);
        SafeTaskSerializer.Serialize(closure);

        var before = GC.GetAllocatedBytesForCurrentThread();
        SafeTaskSerializer.Serialize(closure);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100 * places.Count);
    }

    [Fact]
    public async Task A_key_is_placed_by_the_collections_that_it_holds()
    {
        var program = new TestProject(SampleProgram.Text("Leagues")).Build().Verify();

        var (sent, arrived) = await program.RunAsync<(string[], string[])>();

        Assert.All(sent, answers => Assert.DoesNotContain("False", answers));
        Assert.Equal(sent, arrived);
    }

    private static (string, string, string) InSet(string hash) =>
        ($"public override int GetHashCode() => {hash}{(hash.EndsWith('}') ? "" : ";")}", "HashSet<@>", "[.. keys]");

    /// <summary>Each key ships as a tree with links back, survives each flipped bit, and then has its parents joined in a cycle.</summary>
    private static async Task AssertAll(string outcome, IEnumerable<(string Members, string Collection, string Make)> keys)
    {
        var all = keys.ToList();
        var source = Program
            .Replace("$TYPES", Each(key => $"public sealed class @ : Links<@>{Interfaces(key.Members)} {{ {key.Members} }}\n"))
            .Replace("$TASKS", Each(key => $"[DistributedTask] public static void Take@([Capture] {key.Collection} keys) {{ }}\n"))
            .Replace("$RUNS", Each(key => $"Try<@>(keys => new Take@Closure({key.Make})),\n"));

        var outcomes = await new TestProject(source).Build().Verify().RunAsync<string[]>();

        Assert.All(all.Zip(outcomes), pair => Assert.Equal(outcome, pair.Second));

        string Each(Func<(string Members, string Collection, string Make), string> text) =>
            string.Concat(all.Select((key, i) => text(key).Replace("@", $"Key{i}")));

        static string Interfaces(string members) => members.Contains("CompareTo") ? ", IComparable<@>" : "";
    }
}

public static partial class Keyed
{
    [DistributedTask] public static void Load([Capture] List<Link> links, [Capture] HashSet<Link> keys) { }

    [DistributedTask] public static void Play([Capture] HashSet<Move> moves) { }

    [DistributedTask] public static void Seat([Capture] List<Link> links, [Capture] HashSet<Place> places) { }

    [DistributedTask] public static void Browse([Capture] HashSet<Folder> folders) { }

    public sealed class Folder
    {
        public Folder(string name) => (Name, Parent) = (name, this);

        public string Name { get; }

        public Folder Parent { get; set; }

        public override bool Equals(object? obj) => ReferenceEquals(this, obj);

        public override int GetHashCode() => Parent == this ? Name.Length : HashCode.Combine(Name, Parent);
    }

    public readonly record struct Number(int Value);

    public sealed record Place(Number Row, Number Column);

    public sealed class Move(int number, Move? before)
    {
        private int _hash;

        public override bool Equals(object? obj) => ReferenceEquals(this, obj);

        public override int GetHashCode() => _hash != 0 ? _hash : _hash = HashCode.Combine(number, before);
    }

    public sealed record Link
    {
        public int Id { get; init; }

        public Link? Next { get; set; }
    }
}
