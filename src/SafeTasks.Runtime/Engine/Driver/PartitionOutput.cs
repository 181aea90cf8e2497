namespace SafeTasks.Engine;

/// <summary>The output of one attempt, held back until it is known to have succeeded.</summary>
internal sealed class PartitionOutput<T>(TaskPlan plan, bool maySpill) : IPartitionOutput, IDisposable
{
    private const int MaxRowsInMemory = 65_536;
    private const int MaxBytesInMemory = 4 * 1024 * 1024;
    private const int MinBatchToKeep = 64;

    private readonly string _taskId = plan.Output?.Task.Id ?? "";
    private readonly List<ReadOnlyMemory<T>> _batches = [];
    private PacketSpool? _spool;

    /// <summary>How many rows the attempt gave, even if they were only counted.</summary>
    public long Count { get; set; }

    public ValueTask AddRowsAsync(RowReader rows) =>
        maySpill && plan.Output is { } format ? KeepSomeAsync(rows, format) : KeepAllAsync(rows);

    public void AddPacket(byte[] packet)
    {
        if (maySpill)
            (_spool ??= new PacketSpool(MaxBytesInMemory)).Add(packet);
        else
            _batches.AddRange(Decode(packet));
    }

    public IEnumerable<ReadOnlyMemory<T>> ReadBatches() => _batches.Concat(_spool?.Read().SelectMany(Decode) ?? []);

    public void Dispose() => _spool?.Dispose();

    private IEnumerable<ReadOnlyMemory<T>> Decode(byte[] packet)
    {
        for (ReadOnlyMemory<byte> rest = packet; !rest.IsEmpty;)
            yield return PacketRows.ReadChunk(ref rest, plan.Output!).As<T>(_taskId);
    }

    private async ValueTask KeepAllAsync(RowReader rows)
    {
        List<T> gathered = [];
        while (await rows.ReadAsync() is { IsEmpty: false } batch)
        {
            gathered.AddRange(batch.As<T>(_taskId).Span);
            if (gathered.Count >= MinBatchToKeep)
            {
                _batches.Add(gathered.ToArray());
                gathered.Clear();
            }
        }

        _batches.Add(gathered.ToArray());
    }

    private async ValueTask KeepSomeAsync(RowReader rows, RowFormat format)
    {
        var block = new RowBlock<T>(format, MaxRowsInMemory, MaxBytesInMemory);
        while (!block.IsFull && await rows.ReadAsync() is { IsEmpty: false } batch)
        {
            foreach (var row in batch.As<T>(_taskId).Span)
                block.Add(row);
        }

        _batches.Add(block.Take().As<T>(_taskId));
        var rest = new PacketEncoder(rows, format);
        while (await rest.NextAsync() is { } packet)
            (_spool ??= new PacketSpool(maxBytesInMemory: 0)).Add(packet);
    }
}
