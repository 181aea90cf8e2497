public sealed class Shard(string key)
{
    private readonly int _hash = key.GetHashCode();

    public int Number => _hash % 8;
}

public sealed class Symbol(string text)
{
    private readonly int _shard = text.GetHashCode();

    public bool Matches(Symbol other) => _shard == other._shard;
}

public sealed class Pen(TextWriter writer, bool a, bool leaveOpen) : IDisposable
{
    private readonly bool _b = !a;

    public void Dispose() => End(true);

    private void End(bool c)
    {
        if (c && _b)
            writer.Dispose();
        Console.WriteLine(leaveOpen);
    }
}

public sealed class Window : IDisposable
{
    public void Close() { }
    public void Dispose() { }
}

public sealed class Draft
{
    public int Stage { get; set; }
}

public interface IDesk
{
    void Hold(Draft draft);
    void Finish();
}

public sealed class Register
{
    private readonly Dictionary<string, int> _ids = [];

    public int Size => _ids.Count;

    public int IdOf(string key)
    {
        if (!_ids.TryGetValue(key, out var id))
            _ids[key] = id = Size;
        return id;
    }
}

public sealed class Inner
{
    public int Value { get; set; }
    public int Size { get; set; }
}

public sealed class Outer
{
    public Inner Value { get; } = new();
}

public static class VisitCache
{
    public static readonly List<string> Empty = [];

    public static void Note(string page) => Empty.Add(page);
}

public static partial class Job
{
    private static readonly Register Ids = new();
    private static readonly Outer Nested = new();

    public static void Configure() => Nested.Value.Value = 1;

    private static bool Equals(Draft one, Draft other) => one == other;

    [DistributedTask] public static int HashThatLeaves(string key) => new Shard(key).Number; // warning SAFE106
    [DistributedTask] public static bool HashOfTheDriver(int hash, [Capture] string key) => key.GetHashCode() == hash; // warning SAFE106
    [DistributedTask] public static bool HashThatStays(string key) => new Symbol(key).Matches(new("a"));
    [DistributedTask] public static void NoCache(string page) => VisitCache.Note(page); // warning SAFE103
    [DistributedTask] public static int BySize(string key) => Ids.IdOf(key); // warning SAFE103
    [DistributedTask] public static bool NoEquality(Draft row, [Capture] Draft draft) => Equals(row, draft); // warning SAFE207
    [DistributedTask] public static int SameNameTwice(int x) => Nested.Value.Size;
    [DistributedTask] public static void ClosesNothing(int x, [Resource] Window window) => window.Close();
    [DistributedTask] public static void Lent(int x, [Resource] TextWriter w) => new Pen(w, true, leaveOpen: false).Dispose();
    [DistributedTask] public static void Owned(int x, [Resource] TextWriter w) => new Pen(w, false, true).Dispose(); // warning SAFE303

    [DistributedTask]
    public static void UnitOfWork([Capture] Draft draft, [Resource] IDesk desk)
    {
        desk.Hold(draft);
        draft.Stage = 2;
        desk.Finish();
    }
}
