using System.Collections;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>Takes the rows that <see cref="Dataset{T}.SkipFailedRows"/> sets aside, and lists them in input order.</summary>
/// <remarks>
/// A row is listed once, however often its partition is tried, and however many actions run into it. Safe to use from several threads.
/// </remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710:Identifiers should have correct suffix", Justification = "A plural.")]
public sealed class FailedRows : IReadOnlyList<FailedRow>
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(object Row, int Occurrence), (RowPlace Place, FailedRow Row)> _rows = [];

    // Numbered in the order in which they first had a row set aside.
    private readonly Dictionary<object, int> _inputs = [];
    private FailedRow[]? _inOrder;

    /// <summary>Makes an empty list.</summary>
    /// <param name="max">How many rows may be set aside. One more fails the job.</param>
    public FailedRows(int max)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(max);
        Max = max;
    }

    /// <summary>How many rows may be set aside.</summary>
    public int Max { get; }

    /// <inheritdoc/>
    public int Count
    {
        get
        {
            lock (_gate)
                return _rows.Count;
        }
    }

    /// <inheritdoc/>
    public FailedRow this[int index] => InOrder()[index];

    /// <inheritdoc/>
    public IEnumerator<FailedRow> GetEnumerator() => InOrder().AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>False if the row is one too many.</summary>
    /// <param name="row">The row.</param>
    /// <param name="identity">Equal for the same row in another action, with the number of its like that came before it.</param>
    /// <param name="place">Where it goes in the list.</param>
    internal bool TryAdd(FailedRow row, (object Row, int Occurrence) identity, RowPlace place)
    {
        lock (_gate)
        {
            var isKnown = _rows.TryGetValue(identity, out var known);
            if (!isKnown && _rows.Count == Max)
                return false;

            // An action that has met more of the rows before this one knows its place better.
            if (isKnown && !(known.Place.Input.Equals(place.Input) && known.Place.Index < place.Index))
                return true;

            _inputs.TryAdd(place.Input, _inputs.Count);
            _rows[identity] = (place, row);
            _inOrder = null;
            return true;
        }
    }

    private FailedRow[] InOrder()
    {
        lock (_gate)
            return _inOrder ??= [.. _rows.Values.OrderBy(each => RankOf(each.Place)).Select(each => each.Row)];
    }

    private (int, int, int) RankOf(RowPlace place) => (_inputs[place.Input], place.Partition, place.Index);
}
