using System.Runtime.Serialization;
using System.Text.Json.Serialization;

namespace Habits;

public sealed class Clock
{
    private static readonly Lazy<Clock> s_instance = new(() => new());
    private Clock() { }
    public static Clock Instance => s_instance.Value;
}

public sealed class Suit
{
    public static readonly IReadOnlyList<Suit> All = [new(0), new(1)];
    private Suit(int rank) => Rank = rank;
    public int Rank { get; }
}

public sealed class Unit
{
    private static readonly Dictionary<string, Unit> s_known = [];
    private Unit(string symbol) => Symbol = symbol;
    public string Symbol { get; }
    public static Unit Of(string symbol) => s_known.TryGetValue(symbol, out var known) ? known : s_known[symbol] = new(symbol);
    public static void Forget(string symbol) => s_known.Remove(symbol);
}

public sealed class Policy(string name) { public string Name => name; }
public static class KnownPolicies { public static Policy Strict { get; } = new("strict"); }

public abstract class Plan
{
    public static readonly Plan Free = new FreePlan();
    private Plan() { }
    private sealed class FreePlan : Plan;
}

public sealed class Profile
{
    public static readonly Profile None = new(0);
    private Profile(int id) => Id = id;
    public static Profile Current { get; private set; } = None;
    public int Id { get; }
    public static Profile Use(int id) => Current = new(id);
}

public abstract class Animal;
public sealed class Cat : Animal;

[KnownType(typeof(Cat))]
public class Shelter(int capacity)
{
    protected readonly object Root = new();
    private readonly object _door = new();
    public List<Animal> Animals { get; } = [];
    public override string ToString() { lock (Root) lock (_door) return $"{Animals[0].GetType().Name}/{capacity}"; }
}

public sealed class Account(int id)
{
    public int Id { get; } = id;
    public int Balance { get; private set; }
    public static bool operator ==(Account? left, Account? right) => left?.Id == right?.Id;
    public static bool operator !=(Account? left, Account? right) => !(left == right);
    public void Pay(int amount) => Balance += amount;
    public override bool Equals(object? obj) => obj as Account == this;
    public override int GetHashCode() => Id;
}

// Salt stands for what makes hash codes differ between processes.
public static class Salt { public static int Value { get; set; } = 1; }

public sealed class Made
{
    private readonly int _hashCode;
    private readonly int _n;
    private Made(int n) => (_n, _hashCode) = (n, n + Salt.Value);
    public static Made Of(int n) => new(n);
    public override int GetHashCode() => _hashCode;
}

public sealed class Terse(int n) { private int _h; public override int GetHashCode() => _h != 0 ? _h : _h = n + Salt.Value; }

public sealed class Keyed(int n)
{
    private readonly int _keyHash = n + Salt.Value;
    public int N { get; } = n;
    public override int GetHashCode() => _keyHash;
}

public sealed class Document(int n)
{
    private readonly int _contentHash = n + Salt.Value;
    public int N { get; } = n;
    public int Checksum => _contentHash;
    public override int GetHashCode() => N;
}

public class Scaler
{
    private readonly int _factor;
    [NonSerialized] private Func<int, int> _scale;
    public Scaler(int factor) { _factor = factor; _scale = n => n * _factor; }
    public bool WasLoaded { get; private set; }
    public int Scale(int n) => _scale(n);
    [OnDeserialized] private void Restore(StreamingContext context) { _scale = n => n * _factor; WasLoaded = true; }
}

public sealed class Doubler() : Scaler(2);

public sealed class Greeter : IJsonOnDeserialized
{
    public string Name { get; init; } = "";
    [JsonIgnore] public Func<string>? Greet { get; private set; }
    void IJsonOnDeserialized.OnDeserialized() => Greet = () => "hi " + Name;
}
