using System.Buffers;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>Which of a task's row types is meant.</summary>
internal enum RowRole
{
    Input,
    Output,
    Item,
}

/// <summary>
/// How rows cross between driver and worker. Only tasks carry formatters, so a format is named by a task and a role,
/// which a worker can look up without a type name.
/// </summary>
internal sealed record RowFormat(TaskDefinition Task, RowRole Role, RowType Type, SafeTaskSerializerOptions Options)
{
    public const int MaxRowBytes = 64 * 1024 * 1024;

    public static RowFormat? Of(TaskDefinition task, RowRole role, SafeTaskSerializerOptions options) =>
        ((IRunnableTask)task).GetRowType(role) is { } type ? new(task, role, type, options) : null;

    /// <summary>Writes rows as one chunk until it is about <paramref name="targetBytes"/> long, and says how many that took.</summary>
    public int Write(RowBatch rows, int targetBytes, IBufferWriter<byte> output) => Type.Write(rows, targetBytes, output, this);

    public RowBatch Read(ReadOnlyMemory<byte> chunk) => Type.Read(chunk, this);

    /// <summary>Encodes one value, which <see cref="Decode"/> gives back.</summary>
    public byte[] Encode<T>(T row)
    {
        var bytes = new ArrayBufferWriter<byte>();
        Write(new RowBatch(new[] { row }), targetBytes: 1, bytes);
        return bytes.WrittenSpan.ToArray();
    }

    public T Decode<T>(byte[] bytes) => Read(bytes).As<T>(Task.Id).Span[0];

    public RowFormat EnsureShips() =>
        Type.Refusal is { } reason
            ? throw new SafeTaskSerializationException(Task.Id, Role == RowRole.Input ? "input row" : "output row", reason)
            : this;
}
