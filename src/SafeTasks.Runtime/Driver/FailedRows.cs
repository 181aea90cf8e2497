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
    private readonly List<(RowPlace Place, FailedRow Row)> _rows = [];
    private readonly HashSet<(object Row, int Occurrence)> _known = [];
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
            if (_known.Contains(identity))
                return true;

            if (_rows.Count == Max)
                return false;

            _known.Add(identity);
            _rows.Add((place, row));
            _inOrder = null;
            return true;
        }
    }

    private FailedRow[] InOrder()
    {
        lock (_gate)
            return _inOrder ??= [.. _rows.OrderBy(each => (each.Place.Run, each.Place.Partition)).Select(each => each.Row)];
    }
}
