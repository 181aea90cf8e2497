// A library without SafeTasks, with one type of each kind that version 0.1 laid out otherwise.
using MessagePack;

namespace Library;

public sealed class Plain { public int Id { get; set; } public string? Name { get; set; } }

// Its private and internal state was not seen.
public sealed class Unseen
{
    private readonly List<string> _items = ["seed"];
    private readonly object _gate = new();
    public int Id { get; set; }
    internal string Tenant { get; set; } = "none";
    public Unseen Add(string item) { lock (_gate) _items.Add(item); Tenant = item; return this; }
    public override string ToString() => $"{Id} {string.Join("+", _items)} {Tenant}";
}

public sealed class OnlyInternal
{
    public int Id { get; set; }
    internal int Secret { get; set; }
    public static OnlyInternal Of(int id) => new() { Id = id, Secret = id };
    public static int SecretOf(OnlyInternal value) => value.Secret;
}

// Its state was guessed from a constructor and a setter.
public sealed class Guessed(string owner)
{
    private decimal _balance;
    public string Owner => owner;
    public decimal Balance { get => _balance; set => _balance = value; }
}

public sealed class Vouched
{
    private readonly Dictionary<string, int> _values = [];
    private readonly Func<int, int> _twice = n => 2 * n;
    public int Size { get => _values.GetValueOrDefault("size"); set => _values["size"] = value; }
    public int Twice => _twice(Size);
}

public abstract class Entity { private int _id; public int Id { get => _id; set => _id = value; } }

public sealed class Box<T> { private T? _content; public T? Content { get => _content; set => _content = value; } }

public sealed class Cached { public int Id { get; set; } [IgnoreMember] public List<int>? Recent { get; } = [7]; }

public readonly struct Measure(int value) { public int Value => value; }

public sealed class Status
{
    public static readonly Status Open = new("open"), Paid = new("paid");
    private Status(string name) => Name = name;
    public string Name { get; }
}
