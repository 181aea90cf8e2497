using System.Numerics;
using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Rows held in memory as they were when they were added, up to a limit on their number and on their estimated size.</summary>
/// <param name="format">For estimating the size of rows, by encoding a few of them.</param>
/// <param name="copier">Set if the rows can change.</param>
/// <param name="isForSource">Whether the rows are the caller's, which no task has had yet.</param>
internal sealed class RowBlock<T>(RowFormat? format, RowCopier<T>? copier, bool isForSource = false) : RowSink<T>(format?.Task.Id ?? "")
{
    private const int SampleEvery = 128;

    private readonly List<SavedRow> _saved = [];
    private readonly SharedGraph<T>? _graph = isForSource && format is not null && copier is not null ? new(format, copier) : null;
    private T[] _rows = [];
    private long _bytes;
    private int _bytesPerRow = Unsafe.SizeOf<T>();

    public required int MaxRows { get; set; }

    /// <summary>A limit that gives way to a graph that the rows share. Each block pays for all of it, and it outweighs them.</summary>
    public int UsualRows { get; init; } = int.MaxValue;

    public required long MaxBytes { get; init; }

    public int Count { get; private set; }

    /// <summary>The tick count at the first row, put off by the time spent on copying, which is no sign of a slow source.</summary>
    public long WaitingSince { get; private set; }

    private bool HasRoom => Count < MaxRows && (Count < UsualRows || Count < _graph?.Bytes);

    public override bool Push(T row)
    {
        if (Count == 0)
            WaitingSince = Environment.TickCount64;

        if (Count == _rows.Length)
            Array.Resize(ref _rows, Math.Max(16, Count * 4));

        _rows[Count] = row;
        if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
            SaveAndMeasure(row);

        _bytes += _bytesPerRow;
        Count++;
        return HasRoom && _bytes < MaxBytes;
    }

    /// <summary>Hands over the rows and starts again.</summary>
    /// <param name="isAllThereIs">
    /// Whether these are all the rows of a source that has ended. It can then change no more of them, so only those that it has
    /// changed are replaced by copies.
    /// </param>
    public RowBatch Take(bool isAllThereIs)
    {
        for (var i = 0; i < _saved.Count; i++)
        {
            if (!isAllThereIs || copier!.HasChanged(_rows[i], _saved[i]))
                _rows[i] = copier!.Restore(_rows[i], _saved[i]);
        }

        if (_graph is { IsFound: true } && Count > _saved.Count)
            _graph.Release(new(_rows, _saved.Count, Count - _saved.Count), asCopies: !isAllThereIs);

        var taken = new RowBatch(_rows, 0, Count);
        _rows = [];
        _saved.Clear();
        _bytes = 0;
        Count = 0;
        return taken;
    }

    private void SaveAndMeasure(T row)
    {
        if (copier is not null)
        {
            var started = Environment.TickCount64;
            Save(row, copier);
            WaitingSince += Environment.TickCount64 - started;
        }
        else if (Count % SampleEvery == 0 || BitOperations.IsPow2(Count))
        {
            _bytesPerRow = Math.Max(Measure(row), Unsafe.SizeOf<T>());
        }
    }

    private void Save(T row, RowCopier<T> copier)
    {
        if (_graph is { IsFound: true })
        {
            _bytes = _graph.Hold(new(_rows, _saved.Count, Count + 1 - _saved.Count));
            _bytesPerRow = 0;
            return;
        }

        var saved = copier.Save(row);
        _saved.Add(saved);
        _graph?.Observe(row, saved);
        _bytesPerRow = Math.Max(saved.Bytes?.Length ?? 0, Unsafe.SizeOf<T>());
    }

    private int Measure(T row)
    {
        try
        {
            return format?.Encode(row).Length ?? 0;
        }
        catch (SafeTaskSerializationException)
        {
            // This is only an estimate. The row is refused if and when it really has to cross.
            return 0;
        }
    }
}
