using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace SafeTasks.Engine.Remote;

/// <summary>
/// Writes a message between a driver and a worker. Both run one release, and no message is stored, so the fields are simply in order.
/// </summary>
internal sealed class MessageWriter
{
    public const long Absent = -1;

    private readonly ArrayBufferWriter<byte> _bytes = new();

    public MessageWriter Write(long number)
    {
        BinaryPrimitives.WriteInt64LittleEndian(_bytes.GetSpan(sizeof(long)), number);
        _bytes.Advance(sizeof(long));
        return this;
    }

    public MessageWriter Write(bool flag) => Write(flag ? 1 : 0);

    public MessageWriter WriteOptional(long? number) => number is null ? Write(false) : Write(true).Write(number.Value);

    public MessageWriter Write(byte[]? bytes) => bytes is null ? Write(Absent) : WriteBlock(bytes);

    /// <summary>As UTF-16, which keeps half a surrogate pair in the text of a row.</summary>
    public MessageWriter Write(string? text) => text is null ? Write(Absent) : WriteBlock(MemoryMarshal.AsBytes(text.AsSpan()));

    public MessageWriter WriteEach<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Write(items.Count);
        foreach (var item in items)
            write(item);

        return this;
    }

    public byte[] ToArray() => _bytes.WrittenSpan.ToArray();

    private MessageWriter WriteBlock(ReadOnlySpan<byte> block)
    {
        Write(block.Length);
        _bytes.Write(block);
        return this;
    }
}
