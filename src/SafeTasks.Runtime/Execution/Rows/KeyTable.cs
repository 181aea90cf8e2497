using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>
/// Pairs in the order in which their keys first appeared, with an index of five to eleven bytes for each key. A dictionary
/// would take several times the memory of the pairs themselves, and all of a job's keys end up in one table on the driver.
/// </summary>
internal sealed class KeyTable<TKey, TValue>
{
    private const int MaxSlots = 1 << 30;
    private const int MostKeysAlike = 8;

    // Open addressing. The bits of a slot that could number the slots hold a pair's place, from one; zero is a free slot.
    // The bits above them hold part of the key's hash, which spares most comparisons of keys.
    private uint[] _slots = new uint[16];
    private bool _hashesThoroughly;

    public ChunkedList<(TKey Key, TValue Value)> Pairs { get; } = new();

    /// <summary>The place of the pair with this key, or -1 if there was none and this pair has been added.</summary>
    public int FindOrAdd(TKey key, TValue value)
    {
        var slots = _slots;
        var mask = (uint)slots.Length - 1;
        var hash = HashOf(key);
        var index = hash & mask;
        var alike = 0;
        for (; slots[index] is var slot and not 0; index = (index + 1) & mask)
        {
            if (((slot ^ hash) & ~mask) != 0)
                continue;

            var place = (int)(slot & mask) - 1;
            if (AreEqual(Pairs[place].Key, key))
                return place;

            alike++;
        }

        Add(key, value, index, hash & ~mask, alike);
        return -1;
    }

    /// <summary>The pairs. The index is let go first, to make room for them, so the table cannot be used again.</summary>
    public (TKey Key, TValue Value)[] Finish()
    {
        _slots = [];
        return Pairs.ToArray();
    }

    // Code that is shared between reference types would otherwise look the comparer up for every string.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreEqual(TKey known, TKey key) =>
        key is string text && known is string knownText ? text == knownText : EqualityComparer<TKey>.Default.Equals(known, key);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint HashOf(TKey key) => _hashesThoroughly ? KeyHash.ThoroughlyOf(key) : KeyHash.Of(key);

    private void Add(TKey key, TValue value, uint index, uint hashBits, int alike)
    {
        Pairs.Add((key, value));
        _slots[index] = hashBits | (uint)Pairs.Count;
        if (Pairs.Count > _slots.Length / 4 * 3)
        {
            Index(_slots.Length < MaxSlots
                ? 2 * _slots.Length
                : throw new InvalidOperationException($"ReduceByKey can hold {Pairs.Count - 1} keys, and there are more."));
        }
        else if (alike > MostKeysAlike && !_hashesThoroughly)
        {
            _hashesThoroughly = true;
            Index(_slots.Length);
        }
    }

    private void Index(int slotCount)
    {
        var slots = _slots = new uint[slotCount];
        var mask = (uint)slots.Length - 1;
        for (var place = 0; place < Pairs.Count; place++)
        {
            var hash = HashOf(Pairs[place].Key);
            var index = hash & mask;
            while (slots[index] != 0)
                index = (index + 1) & mask;

            slots[index] = (hash & ~mask) | (uint)(place + 1);
        }
    }
}
