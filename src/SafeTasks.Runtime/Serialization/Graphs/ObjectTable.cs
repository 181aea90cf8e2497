using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>What a writer knows of one object.</summary>
internal struct MetObject
{
    public object Value;

    /// <summary>What it was reached as. Covariance lets one collection be reached as two types, and it then arrives as two.</summary>
    public Type Family;

    /// <summary>What references call it in the current pass.</summary>
    public int Number;

    /// <summary>The last pass that met it, counted from one.</summary>
    public byte Pass;
    public bool IsShared;

    /// <summary>Whether it is a collection whose items are being written.</summary>
    public bool IsOpen;

    /// <summary>Whether it is a collection that one of its own items leads back to.</summary>
    public bool IsInCycle;

    /// <summary>Whether the objects in it are deferred, because an earlier pass found it in a cycle.</summary>
    public bool DefersItems;
}

/// <summary>Finds objects by reference. Most values hold only a few, and those are never hashed.</summary>
internal sealed class ObjectTable
{
    private const int Few = 16;

    private readonly MetObject[] _first = new MetObject[Few];
    private MetObject[] _objects;

    // Open addressing. A slot holds an index plus one, so that zero is free.
    private int[]? _slots;
    private int _count;

    public ObjectTable() => _objects = _first;

    public ref MetObject this[int index] => ref _objects[index];

    /// <summary>The index of the object, which is added if it is new.</summary>
    public int IndexOf(object value, Type family)
    {
        if (_slots is null)
        {
            var known = _first.AsSpan(0, _count);
            for (var i = 0; i < known.Length; i++)
            {
                if (known[i].Value == value && ReferenceEquals(known[i].Family, family))
                    return i;
            }

            if (_count < Few)
                return Add(value, family);
        }

        if (_count == _objects.Length)
            Grow();

        ref var slot = ref SlotOf(value, family);
        if (slot == 0)
            slot = Add(value, family) + 1;
        return slot - 1;
    }

    public void Clear()
    {
        _first.AsSpan(0, Math.Min(_count, Few)).Clear();
        _count = 0;
        if (_slots is not null)
        {
            _objects = _first;
            _slots = null;
        }
    }

    private int Add(object value, Type family)
    {
        ref var added = ref _objects[_count];
        added.Value = value;
        added.Family = family;
        return _count++;
    }

    private ref int SlotOf(object value, Type family)
    {
        var slots = _slots!;
        var mask = slots.Length - 1;

        // The runtime's hash codes have 26 bits, so they are spread before they pick a slot.
        var index = (int)((uint)RuntimeHelpers.GetHashCode(value) * 2654435761u) & mask;
        while (slots[index] is > 0 and var taken && !(_objects[taken - 1].Value == value && _objects[taken - 1].Family == family))
            index = (index + 1) & mask;
        return ref slots[index];
    }

    private void Grow()
    {
        Array.Resize(ref _objects, 2 * _objects.Length);
        _slots = new int[2 * _objects.Length];
        for (var i = 0; i < _count; i++)
            SlotOf(_objects[i].Value, _objects[i].Family) = i + 1;
    }
}
