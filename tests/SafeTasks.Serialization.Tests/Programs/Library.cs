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

public sealed class Account
{
    private readonly List<string> _log = [];
    private decimal _balance;
    public Account(string owner) => Holder = owner;
    private string Holder { get; }
    public string Owner => Holder;
    public bool WasSet { get; set; }
    public decimal Balance { get => _balance; set => (_balance, WasSet) = (value, true); }
    public required string Code { get; set => field = value + "#"; }
    [Obsolete] public decimal Amount { get => Balance; set => Balance = value; }
    public int Entries => _log.Count;
}

public abstract class Tracked
{
    private readonly Dictionary<string, int> _values = [];
    public int Size { get => _values.GetValueOrDefault("size"); set => _values["size"] = value; }
}

public sealed class Tally { private int _sum; public int Sum => _sum; public void Add(int n) => _sum += n; }
public sealed class Client : IDisposable { public void Dispose() { } }
public interface IRule;

// A reference to the Visual Basic runtime does not make an assembly Visual Basic.
public static class Legacy { public static Microsoft.VisualBasic.Collection Make() => []; }
