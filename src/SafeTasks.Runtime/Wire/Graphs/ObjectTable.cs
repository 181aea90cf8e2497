using System.Buffers;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>What a writer knows of one object.</summary>
internal struct MetObject
{
    public object Value;

    /// <summary>What it was reached as. Covariance lets one collection be reached as two types, which are two entries.</summary>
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

    /// <summary>Whether it is a collection that was first written as one of a base type, which no later member can refer to.</summary>
    public bool WasCopied;

    /// <summary>Whether something was written in a way that depends on the object being in the value.</summary>
    public bool WasAskedFor;

    public readonly bool Is(object value, Type family) => Value == value && ReferenceEquals(Family, family);
}

/// <summary>Finds objects by reference. Most values hold only a few, and those are never hashed.</summary>
internal sealed class ObjectTable
{
    private const int Few = 16;
    private const int GrowsSlowlyFrom = 1 << 18;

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
                if (known[i].Is(value, family))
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

    public bool HasMet(object value, Type family)
    {
        var index = IndexOf(value, family);
        _objects[index].WasAskedFor = true;
        return _objects[index].Pass != 0;
    }

    public void Clear()
    {
        Release();
        _count = 0;
        if (_slots is not null)
        {
            _objects = _first;
            _slots = null;
        }
    }

    private int Add(object value, Type family)
    {
        _objects[_count] = new MetObject { Value = value, Family = family };
        return _count++;
    }

    private ref int SlotOf(object value, Type family)
    {
        var slots = _slots!;
        var mask = slots.Length - 1;

        // The runtime's hash codes have 26 bits, so they are spread before they pick a slot.
        var index = (int)((uint)RuntimeHelpers.GetHashCode(value) * 2654435761u) & mask;
        while (slots[index] is > 0 and var taken && !_objects[taken - 1].Is(value, family))
            index = (index + 1) & mask;
        return ref slots[index];
    }

    // The pool's arrays have lengths that are powers of two, as the mask needs.
    private void Grow()
    {
        var larger = ArrayPool<MetObject>.Shared.Rent((_count < GrowsSlowlyFrom ? 4 : 2) * _count);
        _objects.CopyTo(larger, 0);
        Release();
        _objects = larger;
        _slots = ArrayPool<int>.Shared.Rent(2 * larger.Length);
        Array.Clear(_slots);
        for (var i = 0; i < _count; i++)
            SlotOf(larger[i].Value, larger[i].Family) = i + 1;
    }

    /// <summary>Lets go of the objects, and of the arrays if they are the pool's and small enough to be worth keeping there.</summary>
    private void Release()
    {
        _objects.AsSpan(0, _count).Clear();
        if (_slots is not null && _objects.Length <= GrowsSlowlyFrom)
        {
            ArrayPool<MetObject>.Shared.Return(_objects);
            ArrayPool<int>.Shared.Return(_slots);
        }
    }
}
