using SafeTasks.CompilerServices;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Engine;

/// <summary>
/// How rows cross between driver and worker. Only tasks carry formatters, so a format is named by a task and a role,
/// which a worker can look up without a type name.
/// </summary>
internal abstract class RowFormat(TaskDefinition task, RowRole role, RowType type, SafeTaskSerializerOptions options)
{
    public const int MaxRowBytes = 64 * 1024 * 1024;

    /// <summary>A smaller row costs little to copy, whatever it shares with others.</summary>
    public const int LargeRowBytes = 1024;

    private const int MaxBytesTogether = 256 * 1024 * 1024;
    private const int WarnAboveSharedBytes = 2 * 1024 * 1024;

    private bool _hasWarned;
    private long _largeRowBytes;

    public TaskDefinition Task { get; } = task;

    public RowRole Role { get; } = role;

    public RowType Type { get; } = type;

    public SafeTaskSerializerOptions Options { get; } = options;

    public static RowFormat? Of(TaskDefinition task, RowRole role, SafeTaskSerializerOptions options) =>
        ((IRunnableTask)task).GetRowType(role)?.Accept(new Factory(task, role, options));

    public abstract IPacketSink NewPacketSink(PooledBuffer packet);

    public abstract RowBatch Read(ReadOnlyMemory<byte> chunk);

    /// <summary>Encodes one row, which <see cref="Decode"/> gives back.</summary>
    public abstract byte[] Encode(object? row);

    public abstract object? Decode(byte[] row);

    /// <summary>Encodes rows as one value, in which they keep the objects that they share. Null if it is refused or too large.</summary>
    public byte[]? TryEncodeTogether(RowBatch rows)
    {
        try
        {
            return EncodeTogether(rows);
        }
        catch (Exception error) when (error is SafeTaskSerializationException or InsufficientMemoryException)
        {
            return null;
        }
    }

    public abstract Array DecodeTogether(byte[] rows);

    /// <summary>What rows take together, if most of what they take one by one is objects that several lead to.</summary>
    public int? LengthIfShared<T>(T[] rows, long bytesApart) =>
        TryEncodeTogether(new(rows))?.Length is { } length && length < 0.6 * bytesApart ? length : null;

    /// <summary>Says once why a job is slow.</summary>
    public void WarnOfSharing(long bytesPerRow)
    {
        if (!Interlocked.Exchange(ref _hasWarned, true))
            Options.Logger?.RowsShareObjects(Task.Id, bytesPerRow);
    }

    /// <summary>Notes that large rows were encoded, and looks at two of them each time that the total has doubled.</summary>
    public void NoteLargeRows<T>(T first, T second, int bytes)
    {
        var total = Interlocked.Add(ref _largeRowBytes, bytes);
        var isDue = total >= WarnAboveSharedBytes && long.Log2(total) > long.Log2(total - bytes);
        if (!isDue || _hasWarned || !Type.CanChange || Options.Logger is null)
            return;

        var bytesApart = LengthOf(first) + LengthOf(second);
        if (LengthIfShared([first, second], bytesApart) is not null)
            WarnOfSharing(bytesApart / 2);
    }

    public RowFormat EnsureShips() =>
        Type.Refusal is { } reason
            ? throw new SafeTaskSerializationException(Task.Id, Role == RowRole.Input ? "input row" : "output row", reason)
            : this;

    protected abstract byte[] EncodeTogether(RowBatch rows);

    private long LengthOf<T>(T row) => TryEncodeTogether(new(new[] { row }))?.Length ?? 0;

    private sealed class Factory(TaskDefinition task, RowRole role, SafeTaskSerializerOptions options) : IRowTypeVisitor<RowFormat>
    {
        public RowFormat Visit<T>(RowType<T> type) => new Typed<T>(task, role, type, options);
    }

    private sealed class Typed<T>(TaskDefinition task, RowRole role, RowType<T> type, SafeTaskSerializerOptions options)
        : RowFormat(task, role, type, options)
    {
        private readonly Formatter<T> _formatter = type.Formatter!;

        private GraphFormatter<ReadOnlyMemory<T>> Together => field ??= new(
            Formatters.ReadOnlyMemory(_formatter is GraphFormatter<T> graph ? graph.Inner : _formatter));

        public override Array DecodeTogether(byte[] rows) => ValueCodec.Read(Together, rows, RowCodec.Name, Task.Id, Options).ToArray();

        public override IPacketSink NewPacketSink(PooledBuffer packet) =>
            new PacketSink<T>(new RowWriter<T>(_formatter, packet, MaxRowBytes, Task.Id, Options), packet, this);

        public override RowBatch Read(ReadOnlyMemory<byte> chunk) => new(RowCodec.Read(_formatter, chunk, Task.Id, Options));

        public override byte[] Encode(object? row) => row is T or null
            ? ValueCodec.Write(_formatter, (T)row!, Task.Id, Options)
            : throw RowBatch.NotArrivedAs<T>(Task.Id, row.GetType());

        public override object? Decode(byte[] row) => ValueCodec.Read(_formatter, row, RowCodec.Name, Task.Id, Options);

        protected override byte[] EncodeTogether(RowBatch rows) =>
            ValueCodec.Write(Together, rows.As<T>(Task.Id), Task.Id, Options, maxBytes: MaxBytesTogether);
    }
}
