using System.Collections.Concurrent;
using System.Collections.ObjectModel;

public sealed class Page<T>(int total) : List<T> { public int Total { get; } = total; }
public sealed class Headers() : Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
public sealed class Names() : HashSet<string>(StringComparer.OrdinalIgnoreCase);
public sealed class Ranks : SortedSet<int>;
public sealed class Waiting : Queue<int>;
public sealed class Undo : Stack<int>;
public sealed class Chain : LinkedList<int>;
public sealed class Index : SortedDictionary<int, string>;
public sealed class Sparse : SortedList<int, string>;
public sealed class Ordered : OrderedDictionary<int, string>;
public sealed class Counts : ConcurrentDictionary<string, int>;
public sealed class Watched : ObservableCollection<int>;
public sealed class Fixed(IDictionary<int, int> map) : ReadOnlyDictionary<int, int>(map);
public sealed class Tree : List<Tree> { public Tree? Up; }

public sealed class Doubling : Collection<int>
{
    private int _inserted;
    protected override void InsertItem(int index, int item) => base.InsertItem(index, (2 * item) + _inserted++);
}

public sealed class Log : ReadOnlyCollection<string>
{
    private readonly List<string> _lines;
    public Log(List<string> lines) : base(lines) => _lines = lines;
    public void Append(string line) => _lines.Add(line);
}

public sealed class ByName() : KeyedCollection<string, (string Name, int Age)>(StringComparer.OrdinalIgnoreCase)
{
    protected override string GetKeyForItem((string Name, int Age) item) => item.Name;
}

public static partial class Samples
{
    static T With<T>(T value, Action<T> change) { change(value); return value; }

    static Page<int>?[] Lists => [new(9) { 1, 2 }, new(0), null];
    static (Headers, Names, Ranks) Compared => (new() { ["A"] = "b" }, ["x"], [2, 1]);
    static Waiting Queue => With(new Waiting(), queue => { queue.Enqueue(1); queue.Enqueue(2); });
    static Undo Stack => With(new Undo(), stack => { stack.Push(1); stack.Push(2); });
    static Chain Linked => With(new Chain(), chain => { chain.AddLast(1); chain.AddLast(2); });
    static (Index, Sparse, Ordered, Counts) Maps => (new() { [2] = "b", [1] = "a" }, new() { [1] = "a" }, new() { [2] = "b", [1] = "a" }, new() { ["a"] = 1 });
    static (Watched, Doubling) Overriding => ([1, 2], [1, 2]);
    static (Log, Fixed) Views => (new(["a"]), new(new Dictionary<int, int> { [1] = 2 }));
    static ByName Keyed => [("Ada", 36), ("Bo", 7)];
    static Tree Cycle => With(new Tree(), root => root.AddRange([new() { Up = root }, root]));
}
