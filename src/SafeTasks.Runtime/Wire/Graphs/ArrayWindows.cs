namespace SafeTasks.Serialization.Graphs;

/// <summary>The memories and segments in a value. Finds those that share items with their array or with each other.</summary>
internal sealed class ArrayWindows
{
    private readonly List<(Window Window, Type Family, bool IsWritable)> _met = [];
    private readonly Dictionary<Window, (Array Block, int Offset)> _shared = [];
    private readonly HashSet<object> _blocks = new(ReferenceEqualityComparer.Instance);

    public void Add(Window window, Type family, bool isWritable) => _met.Add((window, family, isWritable));

    /// <summary>The array that ships in place of a shared window's own items, and where the window starts in it.</summary>
    public bool TryGetBlock(Window window, out (Array Block, int Offset) place) =>
        _shared.TryGetValue(window, out place) && _blocks.Contains(place.Block);

    /// <summary>Lets the windows on an array ship their own items after all. False if none shares it.</summary>
    public bool TryStopSharing(object block) => _blocks.Remove(block);

    /// <summary>True if any window is shared. No item ships that the value does not reach, since the array may be a pool's.</summary>
    public bool FindShared(ObjectTable objects)
    {
        foreach (var ofArray in _met.GroupBy(met => (met.Window.Array, met.Family), met => (met.Window, met.IsWritable)))
        {
            var (array, family) = ofArray.Key;
            if (objects.HasMet(array, family))
                Share(ofArray.Select(met => met.Window), array, start: 0);
            else
                ShareOverlaps([.. ofArray.OrderBy(met => met.Window.Offset)]);
        }

        return _shared.Count > 0;
    }

    private void ShareOverlaps(List<(Window Window, bool IsWritable)> inOrder)
    {
        for (int first = 0, next; first < inOrder.Count; first = next)
        {
            var (array, start, count) = inOrder[first].Window;
            var end = start + count;
            for (next = first + 1; next < inOrder.Count && inOrder[next].Window.Offset < end; next++)
                end = Math.Max(end, inOrder[next].Window.Offset + inOrder[next].Window.Count);

            var overlapping = inOrder[first..next];
            if (overlapping.Count == 1 || !overlapping.Exists(met => met.IsWritable))
                continue;

            var block = Array.CreateInstanceFromArrayType(array.GetType(), end - start);
            Array.Copy(array, start, block, 0, block.Length);
            Share(overlapping.Select(met => met.Window), block, start);
        }
    }

    private void Share(IEnumerable<Window> windows, Array block, int start)
    {
        _blocks.Add(block);
        foreach (var window in windows)
            _shared[window] = (block, window.Offset - start);
    }

    internal readonly record struct Window(Array Array, int Offset, int Count);
}
