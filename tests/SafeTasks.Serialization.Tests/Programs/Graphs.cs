using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.ObjectModel;
using MessagePack;

public sealed class Leaf { public int N; }
public sealed record Tagged(string Name, List<string> Tags);
public sealed record Mutable { public int N { get; set; } }
public sealed record Expr(Expr? Left, Expr? Right);
public sealed record Vertex(string Name, List<Vertex> Edges);

public sealed class Parent
{
    public Parent() => Children = new List<Child> { new(this), new(this) };
    public IReadOnlyList<Child> Children { get; }
}

public sealed class Child(Parent parent) { public Parent Parent { get; } = parent; }

public sealed class Keyed(string id) : IComparable<Keyed>
{
    public HashSet<Keyed> Set { get; } = [];
    public ICollection<Keyed> ByReference { get; } = new HashSet<Keyed>(ReferenceEqualityComparer.Instance);
    public Dictionary<Keyed, int> Map { get; } = [];
    public SortedSet<Keyed> Sorted { get; } = [];
    public ConcurrentDictionary<Keyed, int> Concurrent { get; } = [];
    public ImmutableHashSet<Keyed> Immutable { get; set; } = [];
    public ReadOnlySet<Keyed>? View { get; set; }
    public string Id { get; } = id;
    public int CompareTo(Keyed? other) => string.CompareOrdinal(Id, other!.Id);
    public override bool Equals(object? other) => other is Keyed keyed && keyed.Id == Id;
    public override int GetHashCode() => Id.GetHashCode();
}

public sealed class Ring
{
    public ImmutableList<Ring> All = [];
    public ImmutableArray<Ring> Array;
    public FrozenSet<Ring>? Frozen;
    public Ring[,]? Grid;
    public (Ring, int)? Pair;
}

public sealed class Viewing
{
    private readonly List<int> _items = [1];
    public Viewing() => Items = _items.AsReadOnly();
    public ReadOnlyCollection<int> Items { get; }
}

[Union(0, typeof(Folder)), Union(1, typeof(Link))]
public interface IEntry;
public sealed class Folder : IEntry { public List<IEntry> Entries = []; }
public readonly struct Link(Folder target) : IEntry { public Folder Target { get; } = target; }

public static partial class Samples
{
    static T Twice<TOne, T>(TOne one, Func<TOne, T> use) => use(one);

    static Keyed Knot()
    {
        Keyed a = new("a"), b = new("b");
        foreach (var owner in new[] { a, b })
        {
            owner.Set.UnionWith([a, b]);
            owner.ByReference.Add(a);
            owner.ByReference.Add(new("a"));
            owner.Sorted.UnionWith([a, b]);
            (owner.Map[a], owner.Map[b], owner.Concurrent[a]) = (1, 2, 3);
            (owner.Immutable, owner.View) = ([a], new(new HashSet<Keyed> { a, b }));
        }

        return a;
    }

    static ImmutableList<Ring> Rings()
    {
        ImmutableList<Ring> all = [new(), new(), new()];
        foreach (var ring in all)
            (ring.All, ring.Array, ring.Frozen, ring.Grid, ring.Pair) = (all, [ring], new[] { ring }.ToFrozenSet(), new[,] { { ring } }, (all[0], 1));
        return all;
    }

    static (Leaf, Leaf, List<Leaf>, Leaf) Objects => Twice(new Leaf(), leaf => (leaf, leaf, new List<Leaf> { new(), leaf }, new Leaf()));
    static (List<int>, IEnumerable<int>, IList<int>) Lists => Twice(new List<int> { 1 }, list => (list, (IEnumerable<int>)list, (IList<int>)list));
    static (byte[], byte[], double[][]) Arrays => Twice((new byte[] { 1 }, new double[200]), x => (x.Item1, x.Item1, new[] { x.Item2, x.Item2 }));
    static Tagged[] InRecords => Twice(new Tagged("t", ["x"]), tagged => new[] { tagged, tagged with { Name = "u" } });
    static Mutable[] MutableRecords => Twice(new Mutable(), record => new[] { record, record });
    static Expr Diamond => Enumerable.Range(0, 200).Aggregate(new Expr(null, null), (expr, _) => new(expr, expr));
    static Parent GetOnly => new();
    static IReadOnlyList<Child> EnteredAtTheList => new Parent().Children;
    static Keyed Hashed => Knot();
    static HashSet<Keyed> EnteredAtTheSet => Knot().Set;
    static ImmutableList<Ring> Immutables => Rings();
    static Viewing View => new();
    static Vertex CyclicRecord => Twice(new Vertex("v", []), vertex => { vertex.Edges.Add(new("w", [vertex])); return vertex; });
    static IEntry ThroughUnion => Twice(new Folder(), folder => { folder.Entries.AddRange([folder, new Link(folder)]); return folder; });
    static Broadcast<Parent[]> InBroadcast => Broadcast.Of(Twice(new Parent(), parent => new[] { parent, parent }));
}
