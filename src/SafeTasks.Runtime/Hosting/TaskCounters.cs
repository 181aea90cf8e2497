using System.Runtime.InteropServices;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>
/// Named totals. Tasks add to <see cref="TaskContext.Counters"/>, and the driver gets the sums by <see cref="Dataset{T}.WithCounters"/>.
/// </summary>
/// <remarks>Safe to use from several threads.</remarks>
public sealed class TaskCounters
{
    private const int MaxCounters = 10_000;
    private const int MaxNameLength = 256;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, long> _totals = [];
    private AsyncLocal<TentativeCounts?>? _try;

    /// <summary>A counter's total, or zero if nothing was added to it.</summary>
    public long this[string name]
    {
        get
        {
            lock (_gate)
                return _totals.GetValueOrDefault(name) + (_try?.Value?[name] ?? 0);
        }
    }

    /// <summary>Adds to a counter. There can be 10,000 of them, with names of up to 256 characters.</summary>
    public void Add(string name, long amount = 1)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(name.Length, MaxNameLength);
        lock (_gate)
        {
            if (_try?.Value is { IsClosed: false } tentative)
                tentative.Add(name, amount);
            else
                AddToTotal(name, amount);
        }
    }

    /// <summary>A copy of all the totals, in the order of their names.</summary>
    public IReadOnlyDictionary<string, long> ToDictionary()
    {
        lock (_gate)
            return new SortedDictionary<string, long>(_totals, StringComparer.Ordinal);
    }

    /// <summary>Holds back what the calling async method adds from now on, and all that it calls.</summary>
    internal TentativeCounts BeginTry() => LazyInitializer.EnsureInitialized(ref _try, () => new()).Value = new();

    internal void Keep(TentativeCounts tentative)
    {
        lock (_gate)
        {
            if (tentative.Close() is not { } amounts)
                return;

            foreach (var (name, amount) in amounts)
                AddToTotal(name, amount);
        }
    }

    internal void Discard(TentativeCounts tentative)
    {
        lock (_gate)
            tentative.Close();
    }

    private void AddToTotal(string name, long amount)
    {
        if (_totals.Count == MaxCounters && !_totals.ContainsKey(name))
            throw new InvalidOperationException($"There can be only {MaxCounters} counters. Count by key with ReduceByKey instead.");

        CollectionsMarshal.GetValueRefOrAddDefault(_totals, name, out _) += amount;
    }
}
