using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace SafeTasks.Engine.Remote;

/// <summary>Reads what a <see cref="MessageWriter"/> wrote.</summary>
internal sealed class MessageReader(byte[] message)
{
    private int _position;

    public long ReadLong() => BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));

    public int ReadInt() => checked((int)ReadLong());

    public bool ReadFlag() => ReadLong() != 0;

    public long? ReadOptional() => ReadFlag() ? ReadLong() : null;

    public byte[]? ReadOptionalBytes() => ReadLength() is { } length ? Take(length).ToArray() : null;

    public byte[] ReadBytes() => ReadOptionalBytes() ?? throw Corrupt();

    public string? ReadOptionalText() => ReadLength() is { } length ? new string(MemoryMarshal.Cast<byte, char>(Take(length))) : null;

    public string ReadText() => ReadOptionalText() ?? throw Corrupt();

    public T[] ReadEach<T>(Func<T> read)
    {
        // The count is not trusted with an allocation.
        List<T> items = [];
        for (var left = ReadLong(); left > 0; left--)
            items.Add(read());

        return [.. items];
    }

    private static InvalidDataException Corrupt() => new("A message between the driver and a worker is cut short or corrupt.");

    private long? ReadLength() => ReadLong() is var length and not MessageWriter.Absent ? length : null;

    private ReadOnlySpan<byte> Take(long length)
    {
        if (length < 0 || length > message.Length - _position)
            throw Corrupt();

        var bytes = message.AsSpan(_position, (int)length);
        _position += bytes.Length;
        return bytes;
    }
}
