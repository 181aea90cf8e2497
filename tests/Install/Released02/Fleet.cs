using System.Collections.ObjectModel;
using System.Text.RegularExpressions;
using Parts;
using SafeTasks;

namespace Released;

public sealed class Fuel
{
    public static readonly Fuel Diesel = new("diesel"), Electric = new("electric");

    private Fuel(string name) => Name = name;

    public string Name { get; }
}

public sealed class Plate(string text)
{
    private int _hash;

    public string Text { get; } = text;

    public override bool Equals(object? obj) => obj is Plate other && other.Text == Text;

    public override int GetHashCode() => _hash != 0 ? _hash : _hash = Text.GetHashCode();
}

public sealed class Van
{
    public required Depot Depot { get; init; }

    public required Plate Plate { get; init; }

    public required Fuel Fuel { get; init; }

    public Odometer Odometer { get; } = new();

    public override bool Equals(object? obj) => obj is Van other && other.Plate.Equals(Plate);

    public override int GetHashCode() => Plate.GetHashCode();
}

public sealed class Notes : Collection<string>;

[Shippable]
public sealed class Depot
{
    private readonly object _lock = new();
    private readonly HashSet<Van> _vans = [];

    public Notes Notes { get; } = [];

    public IReadOnlySet<Van> Vans => _vans;

    public bool Owns(Van van)
    {
        lock (_lock)
            return _vans.Contains(van);
    }

    public Van Buy(string plate, Fuel fuel)
    {
        var van = new Van { Depot = this, Plate = new(plate), Fuel = fuel };
        lock (_lock)
            _vans.Add(van);
        return van;
    }
}

public static partial class Fleet
{
    [DistributedTask]
    public static string Inspect([Capture] Depot depot, [Capture] Van van, [Capture] Regex plates)
    {
        var isShared = ReferenceEquals(van.Depot, depot) && depot.Vans.Any(other => ReferenceEquals(other, van));
        var isFound = depot.Owns(van) && van.Plate.GetHashCode() == new Plate(van.Plate.Text).GetHashCode();
        return $"{isShared} {isFound} {van.Fuel == Fuel.Electric} {plates.IsMatch(van.Plate.Text)} {van.Odometer.Total} {depot.Notes[0]}";
    }

    /// <summary>Lambdas, with and without captures, whose interceptors were compiled into this library.</summary>
    public static async Task<int> TotalAsync(SafeTaskEngine engine, IEnumerable<Van> vans, int extra)
    {
        var distances = engine.Parallelize(vans).Filter(van => van.Fuel == Fuel.Electric).Map(van => van.Odometer.Total);
        await distances.ForEachAsync(extra, (distance, extra) => ArgumentOutOfRangeException.ThrowIfLessThan(distance, extra));
        var total = await distances.AggregateAsync(0, (sum, distance) => sum + distance, (a, b) => a + b);
        return await engine.RunAsync((total, extra), parts => parts.total + parts.extra);
    }
}
