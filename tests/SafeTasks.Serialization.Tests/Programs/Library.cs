using System.Collections.Immutable;
using System.ComponentModel;
using System.Text.Json.Serialization;

namespace Library;

public enum Status { Open, Closed }
public sealed record Order(int Id, Customer Customer, IReadOnlyList<Line> Lines, Status Status = Status.Open);
public record Customer { public required string Name { get; init; } public List<string> Tags { get; } = ["new"]; }
public sealed record Member(int Points) : Customer;
public readonly record struct Line(string Sku, decimal Price);
public sealed record Page<T>(T[] Items, Page<T>? Next) where T : notnull;
public struct Fields { public int X; private readonly int _hidden; public Fields(int hidden) => _hidden = hidden; }

public class Entity
{
    public readonly long Version;
    protected int Protected = 1;
    public Entity(string name) => (Name, Version, Changes) = (name + "!", 7, 8);
    public string Name { get; }
    public int Changes { get; private set; }
    public virtual int Rank { get; set; }
    public static Entity Unknown => new("?");
    public sealed class Nested { public Guid Id { get; init; } }
}

public sealed class Account(string owner)
{
    private readonly List<string> _log = [];
    private readonly object _gate = new();
    private readonly Lock _lock = new();
    private decimal _balance;
    private string Holder { get; } = owner + "?";
    internal int Branch { get; set; }
    public string Owner => Holder + owner;
    public decimal Balance { get { lock (_gate) return _balance; } set { lock (_lock) (_balance, Branch) = (value, 3); _log.Add("set"); } }
    public required string Code { get; set => field = value + "#"; }
}

public abstract class Tracked<TId>
{
    private readonly Dictionary<string, TId> _values = [];
    public TId? Size { get => _values.GetValueOrDefault("size"); set => _values["size"] = value!; }
}

// Every field here has a type that no other assembly can name.
public readonly struct Day(int number) { private readonly Packed _packed = new(number, Era.Common); }
internal readonly record struct Packed(int Number, Era Era);
internal enum Era : byte { Before, Common }

public sealed class Ledger<T>
{
    private readonly List<Entry> _entries = [];
    private readonly Dictionary<Era, (Packed? When, Entry[] Entries)> _byEra = [];
    private ImmutableArray<Packed> _days = [];
    private Page<Packed>? _page;
    private IStep? _step;

    public Ledger<T> Add(T amount)
    {
        _entries.Add(new(amount, this));
        _byEra[Era.Common] = (new Packed(1, Era.Before), [.. _entries]);
        (_days, _page, _step) = ([new(2, Era.Common)], new([new(3, Era.Common)], _page), _step is null ? new Step(4) : new Halt());
        return this;
    }

    private sealed class Entry(T amount, Ledger<T> owner) { public (T, Ledger<T>) Both => (amount, owner); }
}

[JsonDerivedType(typeof(Step)), JsonDerivedType(typeof(Halt))]
internal interface IStep;
internal sealed record Step(int Length) : IStep;
internal struct Halt : IStep;

public sealed class Lines : List<Line> { private int _revision; public void Touch() => _revision++; }

public interface IEvent;
internal sealed record Raised : IEvent { public Action Undo { get; } = () => { }; }

public class Aggregate : INotifyPropertyChanged
{
    private readonly List<IEvent> _events = [];
    private readonly Dictionary<string, ValueType> _bag = new(StringComparer.OrdinalIgnoreCase);
    private readonly System.Collections.ArrayList _untyped = [];
    private CancellationToken _token;
    private Func<Packed>? _later;
    public event PropertyChangedEventHandler? PropertyChanged;
    public int Id { get; set; }
    public int Raise() { _events.Add(new Raised()); return _events.Count; }
    public void Stop() => (_token, _later) = (new(canceled: true), _later is null ? null : () => default);
    public void Keep() { _bag["a"] = _untyped.Add(_token); PropertyChanged?.Invoke(this, new("a")); }
}

public sealed class Rules(string prefix)
{
    private readonly List<IEvent> _events = [new Raised()];
    private readonly Func<string, bool> _matches = text => text.StartsWith(prefix, StringComparison.Ordinal);
    private readonly string _prefix = prefix;
    public override string ToString() => $"{_matches(_prefix)} {_matches("other")} {_events.Count}";
}

public sealed class Quiet
{
    private readonly List<IEvent> _pending = [];
    [NonSerialized] private Stream? _body = Stream.Null;
    [field: NonSerialized] public event Action? Changed;
    [JsonIgnore] public IReadOnlyCollection<IEvent> Pending => _pending;
    public Quiet Raise() { _pending.Add(new Raised()); Changed += () => _body = null; return this; }
    public override string ToString() => $"{_pending.Count} {_body is null} {Changed is null}";
}

public sealed class Secret { [JsonIgnore] public string? Key { get; set; } [NonSerialized] private int _cache; public int Next => ++_cache; }
public sealed class Client : IDisposable { public void Dispose() { } }
public interface IRule;

// A reference to the Visual Basic runtime does not make an assembly Visual Basic.
public static class Legacy { public static Microsoft.VisualBasic.Collection Make() => []; }
