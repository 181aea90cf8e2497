// stored.txt and stored.contracts were written by SafeTasks 0.2 from this source and Library.cs.
#pragma warning disable SAFE206, SAFE208, SAFE209, CS0169, CS0649
using System.Runtime.InteropServices;
using Library;
using SafeTasks;

[StructLayout(LayoutKind.Explicit)]
public struct Cell
{
    [FieldOffset(0)] public long Number;
    [FieldOffset(0)] public double Real;
}

[Shippable]
public sealed class Sheet { public List<Cell> Cells { get; } = []; public Sheet? Same { get; set; } }

public sealed class Replaced
{
    private readonly object _root = new();
    public Replaced(int id, object? root = null) => (Id, _root) = (id, root ?? _root);
    public int Id { get; }
    public override string ToString() { lock (_root) return $"replaced {Id}"; }
}

public sealed class Counter
{
    private readonly object _sync;
    private readonly SemaphoreSlim _writeLock = new(1, 1);
    public Counter() => _sync = new();
    public int Count { get; set; }
    public override string ToString() { lock (_sync) return $"counter {Count} {_writeLock.CurrentCount}"; }
}

public sealed class Name(string text)
{
    private int _hashCode;
    public string Text { get; } = text;
    public override int GetHashCode() => _hashCode != 0 ? _hashCode : _hashCode = Text.GetHashCode();
    public override bool Equals(object? other) => other is Name name && name.Text == Text;
}

public sealed class Role(string name) { public string Name { get; } = name; }
public static class Roles { public static readonly Role Admin = new("admin"); }
public static class Directory { public static readonly Role Admin = new("root"); }

public sealed class Tier
{
    public static readonly Tier Free = new(0), Paid = new(9);
    private Tier(int price) => Price = price;
    public int Price { get; private set; }
    public void Reprice(int price) => Price = price;
}

public static partial class Jobs
{
    [DistributedTask]
    public static string Layouts([Capture] Sheet sheet, [Capture] Halves halves) =>
        $"{sheet.Cells[0].Number} {sheet.Same == sheet} {halves.Whole} {halves.Low}";

    [DistributedTask]
    public static string Locks([Capture] Replaced replaced, [Capture] Counter counter, [Capture] Guarded guarded) => $"{replaced}, {counter}, {guarded}";

    [DistributedTask]
    public static string Hidden([Capture] Journal journal, [Capture] Lookalike lookalike) => $"{journal}, {lookalike}";

    [DistributedTask]
    public static string Hashes([Capture] HashSet<Name> names, [Capture] HashSet<Word> words) =>
        $"{names.Contains(new("a"))} {words.Contains(new("b"))}";

    [DistributedTask]
    public static string Instances([Capture] Role role, [Capture] Tier tier) => $"{role == Roles.Admin} {role == Directory.Admin} {tier == Tier.Paid}";
}

public static class Test
{
    public static ITaskClosure[] Run()
    {
        var sheet = new Sheet { Cells = { new() { Number = 42 } } };
        sheet.Same = sheet;
        return
        [
            new Jobs.LayoutsClosure(sheet, new() { Whole = 0x10002 }),
            new Jobs.LocksClosure(new(1), new() { Count = 2 }, new() { Id = 3 }),
            new Jobs.HiddenClosure(new() { Id = 4 }, new() { Id = 5 }),
            new Jobs.HashesClosure([new("a")], [new("b")]),
            new Jobs.InstancesClosure(Roles.Admin, Tier.Paid),
        ];
    }

    public static string Answer(ITaskClosure closure) => closure switch
    {
        Jobs.LayoutsClosure c => Jobs.Layouts(c.Sheet, c.Halves),
        Jobs.LocksClosure c => Jobs.Locks(c.Replaced, c.Counter, c.Guarded),
        Jobs.HiddenClosure c => Jobs.Hidden(c.Journal, c.Lookalike),
        Jobs.HashesClosure c => Jobs.Hashes(c.Names, c.Words),
        _ => Jobs.Instances(((Jobs.InstancesClosure)closure).Role, ((Jobs.InstancesClosure)closure).Tier),
    };
}
