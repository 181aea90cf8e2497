using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

/// <summary>Writes MessagePack into the free part of one contiguous buffer. The bytes are those of MessagePack's own writer.</summary>
/// <remarks>A <c>member</c> argument is what a refusal calls the value. It is not looked at until there is one.</remarks>
public ref struct WireWriter
{
    private const int LongestNumber = IntegerCoding.LongestLength;

    private readonly WriteContext _context;
    private Span<byte> _free;

    internal WireWriter(WriteContext context)
    {
        _context = context;
        _free = context.Buffer.Free;
    }

    internal delegate void Writing(ref WireWriter writer);

    /// <summary>The length of the buffer, with all that has been written so far.</summary>
    internal readonly int Length => _context.Buffer.Capacity - _free.Length;

    /// <summary>How many bytes have been written, with those that have left the buffer for a broadcast's sink.</summary>
    internal readonly long Position => (long)Length + (_context.Buffer.Sink?.Length ?? 0);

    /// <summary>Writes null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteNil(string? member = null) => WriteCode(MessagePackCode.Nil, member);

    /// <summary>Writes a boolean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(bool value, string? member = null) => WriteCode(value ? MessagePackCode.True : MessagePackCode.False, member);

    /// <summary>Writes an integer in the shortest form that holds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long value, string? member = null)
    {
        if (IntegerCoding.IsOwnCode(value))
            WriteCode((byte)value, member);
        else
            WriteWideInteger(value, member);
    }

    /// <inheritdoc cref="Write(long, string)"/>
    public void Write(ulong value, string? member = null)
    {
        if (value <= long.MaxValue)
            Write((long)value, member);
        else
            WriteCode(MessagePackCode.UInt64, value, sizeof(ulong), member);
    }

    /// <summary>Writes every bit of a single-precision number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(float value, string? member = null) =>
        WriteCode(MessagePackCode.Float32, BitConverter.SingleToUInt32Bits(value), sizeof(float), member);

    /// <summary>Writes every bit of a double-precision number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(double value, string? member = null) =>
        WriteCode(MessagePackCode.Float64, BitConverter.DoubleToUInt64Bits(value), sizeof(double), member);

    /// <summary>Writes a boolean, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(bool? value, string? member = null)
    {
        if (value is { } present)
            Write(present, member);
        else
            WriteNil(member);
    }

    /// <summary>Writes an integer, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(long? value, string? member = null)
    {
        if (value is { } present)
            Write(present, member);
        else
            WriteNil(member);
    }

    /// <summary>Writes a double-precision number, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(double? value, string? member = null)
    {
        if (value is { } present)
            Write(present, member);
        else
            WriteNil(member);
    }

    /// <summary>Writes a string, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(string? value, string? member = null)
    {
        if (value is null)
            WriteNil(member);
        else
            TextCoding.Write(ref this, value, member);
    }

    /// <summary>Starts an array, whose items follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteArrayHeader(int count)
    {
        if (count <= MessagePackRange.MaxFixArrayCount)
            WriteCode((byte)(MessagePackCode.MinFixArray | count), member: null);
        else
            WriteWideCount(MessagePackCode.Array16, count);
    }

    /// <summary>Starts a map, whose keys and values follow in turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteMapHeader(int count)
    {
        if (count <= MessagePackRange.MaxFixMapCount)
            WriteCode((byte)(MessagePackCode.MinFixMap | count), member: null);
        else
            WriteWideCount(MessagePackCode.Map16, count);
    }

    /// <summary>The bytes of a small message that holds no value of the user's.</summary>
    internal static byte[] BytesOf(Writing write)
    {
        using var buffer = new PooledBuffer(initialBytes: 1024);
        var writer = new WireWriter(WriteContext.ForRows(taskId: "", SafeTaskSerializerOptions.Default, buffer));
        write(ref writer);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>Writes integers one after another, keeping its place in a register for as long as the buffer has room.</summary>
    internal void WriteIntegers<T>(ReadOnlySpan<T> items)
        where T : IBinaryInteger<T>
    {
        var free = _free;
        var count = 0;
        for (; count < items.Length && free.Length >= LongestNumber; count++)
        {
            var value = long.CreateTruncating(items[count]);
            free[0] = (byte)value;
            free = IntegerCoding.IsOwnCode(value) ? free[1..] : IntegerCoding.WriteWide(value, free);
        }

        _free = free;
        for (; count < items.Length; count++)
            Write(long.CreateTruncating(items[count]));
    }

    internal void WriteBinary(scoped ReadOnlySpan<byte> bytes)
    {
        WriteBinaryHeader(bytes.Length);
        WriteBlock(bytes);
    }

    internal void WriteBinaryHeader(int length) => WriteLength(MessagePackCode.Bin8, length);

    internal void WriteStringHeader(int length)
    {
        if (length <= MessagePackRange.MaxFixStringLength)
            WriteCode((byte)(MessagePackCode.MinFixStr | length), member: null);
        else
            WriteLength(MessagePackCode.Str8, length);
    }

    internal void WriteExtension(Extension type, scoped ReadOnlySpan<byte> payload)
    {
        if (payload.Length is 1 or 2 or 4 or 8 or 16)
            WriteCode((byte)(MessagePackCode.FixExt1 + BitOperations.Log2((uint)payload.Length)), member: null);
        else
            WriteLength(MessagePackCode.Ext8, payload.Length);
        WriteCode((byte)type, member: null);
        WriteBlock(payload);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void WriteRaw(scoped ReadOnlySpan<byte> bytes)
    {
        var free = GetSpan(bytes.Length);
        bytes.CopyTo(free);
        _free = free[bytes.Length..];
    }

    /// <summary>Room for at least <paramref name="size"/> bytes, which count as written after <see cref="Advance"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<byte> GetSpan(int size, string? member = null)
    {
        if (_free.Length < size)
            Grow(size, member);
        return _free;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Advance(int count) => _free = _free[count..];

    /// <summary>Tells the buffer what has been written, which is when its limit is checked. The writer stays usable.</summary>
    internal readonly void Flush()
    {
        var buffer = _context.Buffer;
        buffer.Advance(buffer.Capacity - _free.Length - buffer.Length);
    }

    /// <summary>Keeps what is written next in the buffer, until the caller gives it back the sink that is returned.</summary>
    internal BroadcastSink? SuspendSink()
    {
        var buffer = _context.Buffer;
        if (buffer.Sink is not { } sink)
            return null;

        // A long run of such values would otherwise never drain.
        Flush();
        if (buffer.Length - buffer.SinkFrom >= PooledBuffer.DrainAboveBytes)
            buffer.Drain(sink);

        _free = buffer.Free;
        buffer.Sink = null;
        return sink;
    }

    /// <summary>Drops all that was written after the buffer had this length.</summary>
    internal void Rewind(int length)
    {
        _context.Buffer.Length = length;
        _free = _context.Buffer.Free;
    }

    /// <summary>MessagePack's own writer at this position. Nothing is written here until <see cref="TakeBack"/>.</summary>
    internal readonly MessagePackWriter Lend()
    {
        Flush();
        return new MessagePackWriter(_context.Buffer);
    }

    internal void TakeBack(scoped ref MessagePackWriter lent)
    {
        lent.Flush();
        _free = _context.Buffer.Free;
    }

    /// <summary>A large block of a broadcast goes straight to its sink, so that the buffer need not grow to hold it.</summary>
    private void WriteBlock(scoped ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < PooledBuffer.DrainAboveBytes || _context.Buffer.Sink is not { } sink)
        {
            WriteRaw(bytes);
            return;
        }

        Flush();
        _context.Buffer.Drain(sink);
        sink.Append(bytes);
        _free = _context.Buffer.Free;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteCode(byte code, string? member)
    {
        var free = GetSpan(1, member);
        free[0] = code;
        _free = free[1..];
    }

    /// <summary>Writes a code and the low <paramref name="size"/> bytes of a number. One store serves every size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteCode(byte code, ulong number, int size, string? member)
    {
        var free = GetSpan(LongestNumber, member);
        BinaryPrimitives.WriteUInt64BigEndian(free[1..LongestNumber], number << (64 - (8 * size)));
        free[0] = code;
        _free = free[(1 + size)..];
    }

    private void WriteWideInteger(long value, string? member) => _free = IntegerCoding.WriteWide(value, GetSpan(LongestNumber, member));

    /// <summary>Writes a length after the code for 8 bits, or after one of the two that follow it, for 16 and 32.</summary>
    private void WriteLength(byte code8, int length)
    {
        if (length <= byte.MaxValue)
            WriteCode(code8, (ulong)length, sizeof(byte), member: null);
        else
            WriteWideCount((byte)(code8 + 1), length);
    }

    private void WriteWideCount(byte code16, int count)
    {
        if (count <= ushort.MaxValue)
            WriteCode(code16, (ulong)count, sizeof(ushort), member: null);
        else
            WriteCode((byte)(code16 + 1), (ulong)count, sizeof(uint), member: null);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int size, string? member)
    {
        // Growing is what passes the limit on size.
        if (member is not null)
            _context.At(member);
        Flush();
        _free = _context.Buffer.GetSpan(size);
    }
}
