using System.Buffers;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Globalization;
using static SafeTasks.Serialization.Tests.Tasks;

namespace SafeTasks.Serialization.Tests;

/// <summary>What only a value can show is refused with its path, and never with the value.</summary>
public sealed class RefusedValueTests
{
    private const string Secret = Nesting.Secret;

    [Fact]
    public void An_undeclared_subtype_is_refused()
    {
        AssertRefused(new LookupClosure(new Dictionary<string, Node> { ["a"] = new(), [Secret] = Unseen() }), "Nodes[1]", "Labelled");
        AssertRefused(new DrawClosure([new Ring(1), new Blob()]), "Figures[1]", "Blob, which was not known as a subtype of IFigure");
        AssertRefused(new DrawClosure([new ThickRing(1, 2)]), "Figures[0]", "ThickRing");
        AssertRefused(new WalkClosure(new Node { Children = new Crowd() }), "Start.Children", "Crowd");
        AssertRefused(new LinkClosure(new Address()), "Address", "was not known as a subtype");
    }

    [Fact]
    public void A_comparer_that_is_code_is_refused()
    {
        var equality = EqualityComparer<string>.Create((a, b) => a == b, text => text.Length);
        var order = Comparer<string>.Create(string.CompareOrdinal);
        string[] words = [Secret];
        IReadOnlyCollection<string>[] sets =
        [
            words.ToHashSet(equality), new SortedSet<string>(words, order), words.ToImmutableHashSet(equality), words.ToFrozenSet(equality),
            words.ToImmutableSortedSet(order), new ReadOnlySet<string>(words.ToHashSet(equality)),
            new HashSet<string>(ReferenceEqualityComparer.Instance), words.ToHashSet(new OwnStringComparer()),
        ];
        IReadOnlyDictionary<string, Node>[] maps =
        [
            new Dictionary<string, Node>(equality), new SortedList<string, Node>(order),
            new Dictionary<string, Node>(equality).AsReadOnly(),
            ImmutableDictionary.Create<string, Node>(keyComparer: null, ReferenceEqualityComparer.Instance),
        ];

        Assert.All(sets, set => AssertRefused(new WordsClosure(set), "Words", "comparer"));
        Assert.All(maps, map => AssertRefused(new LookupClosure(map), "Nodes", "comparer"));
    }

    [Fact]
    public void A_lazy_query_or_a_view_is_refused_without_being_run()
    {
        IEnumerable<int>[] sequences =
        [
            Enumerable.Range(0, 3).Select<int, int>(_ => throw new InvalidOperationException()),
            new Dictionary<int, int>().Keys,
            new SortedSet<int> { 1, 2 }.GetViewBetween(1, 2),
        ];

        Assert.All(sequences, numbers => AssertRefused(new SumClosure(numbers), "Numbers", "ToList()"));
    }

    [Fact]
    public void A_collection_expression_behind_an_interface_arrives_read_only()
    {
        Assert.Empty(Wire.Trip(new SumClosure([])).Numbers);
        Assert.Equal([1], Wire.Trip(new SumClosure([1])).Numbers);
        Assert.Equal([1, 2], Wire.Trip(new SumClosure([.. Enumerable.Range(1, 2)])).Numbers);
        Assert.Equal([1, 2], Assert.IsType<ReadOnlyCollection<int>>(Wire.Trip(new SumClosure([1, 2])).Numbers));
    }

    [Fact]
    public void A_sorted_set_keeps_the_order_of_the_culture_that_made_it()
    {
        var before = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo("sv-SE");
            var sent = new SortedSet<string> { "ä", "z" };
            var order = sent.ToList();
            var bytes = SafeTaskSerializer.Serialize(new WordsClosure(sent));

            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            var arrived = (SortedSet<string>)SafeTaskSerializer.Deserialize<WordsClosure>(bytes).Words;

            Assert.Equal(["z", "ä"], order);
            Assert.Equal(order, arrived.ToList());
            Assert.True(order.TrueForAll(arrived.Contains));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void What_a_framework_value_cannot_show_is_refused()
    {
        var verbatim = new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true };

        AssertRefused(new LinkClosure(new("https://example.org/a/../" + Secret, verbatim)), "Address", "Uri");
        AssertRefused(new GridClosure((long[,])Array.CreateInstance(typeof(long), [1, 1], [1, 0])), "Cells", "index 0");
    }

    [Fact]
    public void A_faulty_formatter_is_refused_without_its_message()
    {
        AssertRefused(new NestClosure(new(0, Flaw.WritesNothing)), "Nesting", "exactly one");
        AssertRefused(new NestClosure(new(2, Flaw.WritesNothing)), "Nesting", "exactly one");
        AssertRefused(new NestClosure(new(0, Flaw.WritesTwoValues)), "Nesting", "exactly one");
        AssertRefused(new NestClosure(new(0, Flaw.ThrowsOnWrite)), "Nesting", "threw FormatException");
        AssertRefusal(ReadFailure(Flaw.ReadsTooLittle), "Nesting", "did not read all");
        AssertRefusal(ReadFailure(Flaw.ThrowsOnRead), "Nesting", "threw FormatException");

        static SafeTaskSerializationException ReadFailure(Flaw flaw) =>
            Wire.Refusal<NestClosure>(SafeTaskSerializer.Serialize(new NestClosure(new(0, flaw))));
    }

    [Fact]
    public void A_refusal_leaves_the_output_and_the_next_closure_untouched()
    {
        var output = new ArrayBufferWriter<byte>();
        var refused = new WalkClosure(new Node { Text = "a", Next = Unseen() });

        Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Serialize(output, refused));
        SafeTaskSerializer.Serialize(output, new WalkClosure(new Node { Text = "b" }));

        Assert.Equal("b", SafeTaskSerializer.Deserialize<WalkClosure>(output.WrittenMemory).Start.Text);
    }

    [Fact]
    public void Members_left_behind_start_afresh()
    {
        var arrived = Wire.Trip(new CacheClosure(new(-3) { Memo = { [1] = 1 }, Log = Stream.Null })).Cached;

        Assert.Equal((3, 0, null, 42), (arrived.Limit, arrived.Memo.Count, arrived.Log, arrived.Answer.Value));
    }

    private static SafeTaskSerializationException AssertRefused(ITaskClosure closure, string path, string reason) =>
        AssertRefusal(Wire.Refusal(closure), path, reason);

    private static SafeTaskSerializationException AssertRefusal(SafeTaskSerializationException refusal, string path, string reason)
    {
        Assert.Equal(path, refusal.Path);
        Assert.Contains(reason, refusal.Reason);
        Assert.DoesNotContain(Secret, refusal.ToString());
        return refusal;
    }

    private static Node Unseen() => (Node)Activator.CreateInstance(typeof(Labelled<>).MakeGenericType(typeof(int)))!;

    private sealed class Crowd : List<Node>
    {
        public Action? Changed { get; set; }
    }

    private sealed class Address() : Uri("https://example.org/" + Secret);

    private sealed class OwnStringComparer : StringComparer
    {
        public override int Compare(string? x, string? y) => string.CompareOrdinal(x, y);

        public override bool Equals(string? x, string? y) => x == y;

        public override int GetHashCode(string obj) => obj.Length;
    }
}
