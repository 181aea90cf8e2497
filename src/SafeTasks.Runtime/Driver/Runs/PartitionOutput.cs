namespace SafeTasks.Engine;

/// <summary>How an attempt's output waits for its reader. Rows that arrive as packets stay packets in all but the first way.</summary>
internal enum Keeping
{
    /// <summary>As rows, all of which are wanted in memory anyway.</summary>
    Rows,

    /// <summary>As it arrives, since it is about to be merged.</summary>
    AsItComes,

    /// <summary>The first rows as they were when they were made, and the rest as packets.</summary>
    FirstRows,

    /// <summary>As packets, since it may wait long.</summary>
    Packets,
}

/// <summary>The output of one attempt, held back until it is known to have succeeded.</summary>
internal sealed class PartitionOutput<T>(TaskPlan plan, Keeping keeping, PacketStore store) : IPartitionOutput, IDisposable
{
    private const int MaxFirstRows = 65_536;
    private const int MaxFirstBytes = 4 * 1024 * 1024;

    private readonly string _taskId = plan.Output?.Task.Id ?? "";
    private readonly List<ReadOnlyMemory<T>> _batches = [];
    private readonly List<PacketStore.StoredPacket> _packets = [];

    /// <summary>How many rows the attempt gave, even if they were only counted.</summary>
    public long Count { get; set; }

    public Func<(string Worker, long Rows)>? ReadSoFar { get; set; }

    public async ValueTask AddRowsAsync(RowPump rows)
    {
        if (keeping is Keeping.Rows or Keeping.AsItComes || plan.Output is not { } format)
        {
            await KeepAllAsync(rows);
            return;
        }

        if (keeping == Keeping.FirstRows && await KeepFirstAsync(rows, format))
            return;

        var rest = new PacketEncoder(rows, format);
        while (await rest.NextAsync() is { } packet)
            AddPacket(packet);
    }

    public void AddPacket(Packet packet)
    {
        if (keeping == Keeping.Rows)
        {
            using (packet)
                _batches.AddRange(Decode(packet));
        }
        else
        {
            // Totals that cannot go to a file may stay in memory, where they are bound for. A stream has no such end.
            _packets.Add(store.Add(packet, mustSpill: keeping == Keeping.FirstRows));
        }
    }

    public IEnumerable<ReadOnlyMemory<T>> ReadBatches() => _batches.Concat(_packets.SelectMany(Decode));

    public void Dispose()
    {
        _packets.ForEach(packet => packet.Dispose());
        _packets.Clear();
        _batches.Clear();
    }

    private IEnumerable<ReadOnlyMemory<T>> Decode(PacketStore.StoredPacket stored)
    {
        using var read = stored.InMemory is null ? stored.ReadFromFile() : null;
        foreach (var batch in Decode(read ?? stored.InMemory!))
            yield return batch;
    }

    private IEnumerable<ReadOnlyMemory<T>> Decode(Packet packet)
    {
        for (ReadOnlyMemory<byte> rest = packet.Bytes; !rest.IsEmpty;)
            yield return PacketRows.ReadChunk(ref rest, plan.Output!).As<T>(_taskId);
    }

    private async ValueTask KeepAllAsync(RowPump rows)
    {
        var kept = new KeptRows(_taskId, plan.MaxRows);
        rows.Connect(kept);
        await rows.RunAsync();
        _batches.AddRange(kept.Rows.Chunks());
    }

    /// <summary>True if those were all the rows.</summary>
    private async ValueTask<bool> KeepFirstAsync(RowPump rows, RowFormat format)
    {
        var block = new RowBlock<T>(format, RowCopier<T>.For(format)) { MaxRows = MaxFirstRows, MaxBytes = MaxFirstBytes };
        rows.Connect(block);
        var hasEnded = !await rows.RunAsync();
        _batches.Add(block.Take(isAllThereIs: hasEnded).As<T>(_taskId));
        return hasEnded;
    }

    private sealed class KeptRows(string taskId, int maxRows) : RowSink<T>(taskId)
    {
        public ChunkedList<T> Rows { get; } = new();

        public override bool Push(T row)
        {
            Rows.Add(row);
            return Rows.Count < maxRows;
        }
    }
}
