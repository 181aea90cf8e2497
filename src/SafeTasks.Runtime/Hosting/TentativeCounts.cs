using System.Runtime.InteropServices;

namespace SafeTasks.Engine;

/// <summary>What one try at a row has added to the counters, which counts only if the try succeeds. The counters' lock guards it.</summary>
internal sealed class TentativeCounts
{
    private Dictionary<string, long>? _amounts;

    /// <summary>Set once the try is over. Work that it left running then counts at once.</summary>
    public bool IsClosed { get; private set; }

    public long this[string name] => _amounts?.GetValueOrDefault(name) ?? 0;

    public void Add(string name, long amount) => CollectionsMarshal.GetValueRefOrAddDefault(_amounts ??= [], name, out _) += amount;

    /// <summary>Ends the try, and gives what it added, if anything.</summary>
    public Dictionary<string, long>? Close()
    {
        var amounts = _amounts;
        _amounts = null;
        IsClosed = true;
        return amounts;
    }
}
