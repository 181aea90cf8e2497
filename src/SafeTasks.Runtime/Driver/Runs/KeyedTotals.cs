namespace SafeTasks.Engine;

/// <summary>A total for each key, and the values that have come since for keys that already had one.</summary>
internal sealed class KeyedTotals<TKey, TValue>
{
    private readonly KeyTable<TKey, TValue> _table = new();
    private readonly HashSet<int> _outOfDate = [];

    public int KeyCount => _table.Pairs.Count;

    /// <summary>For each key that has come again: its total, and further on its newer values in order.</summary>
    public List<(TKey, TValue)> Unmerged { get; } = [];

    public void Add(ReadOnlySpan<(TKey Key, TValue Value)> pairs)
    {
        foreach (var pair in pairs)
        {
            var place = _table.FindOrAdd(pair.Key, pair.Value);
            if (place < 0)
                continue;

            if (_outOfDate.Add(place))
                Unmerged.Add(_table.Pairs[place]);

            Unmerged.Add(pair);
        }
    }

    /// <summary>Takes the result of reducing <see cref="Unmerged"/> by key.</summary>
    public void SetMerged(ReadOnlySpan<(TKey Key, TValue Value)> totals)
    {
        foreach (var (key, total) in totals)
        {
            if (_table.FindOrAdd(key, total) is >= 0 and var place)
                _table.Pairs[place].Value = total;
        }

        Unmerged.Clear();
        _outOfDate.Clear();
    }

    public (TKey, TValue)[] Finish() => _table.Finish();
}
