using System.Diagnostics;

namespace SafeTasks.Engine;

/// <summary>
/// Chooses batch sizes from the time between reads, which covers all the work downstream. Quick rows go by the thousand,
/// where the cost of a batch vanishes. Slow rows, which are also the large ones, go one by one.
/// </summary>
internal sealed class BatchPacer
{
    private static readonly long Quick = Stopwatch.Frequency / 20_000;
    private static readonly long Slow = Quick * 4;

    private long _lastRead;
    private int _size = 1;

    public int NextSize()
    {
        var now = Stopwatch.GetTimestamp();
        var elapsed = now - _lastRead;
        _lastRead = now;
        if (elapsed < Quick)
            _size = Math.Min(_size * 2, RowBatch.MaxCount);
        else if (elapsed > Slow)
            _size = (int)Math.Max(1, _size * Slow / elapsed / 2);

        return _size;
    }
}
