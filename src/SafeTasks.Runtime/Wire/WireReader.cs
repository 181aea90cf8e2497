using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

/// <summary>Reads MessagePack from one block of memory, and refuses what does not fit. A copy of it looks ahead.</summary>
/// <remarks>A <c>member</c> argument is what a refusal calls the value. It is not looked at until there is one.</remarks>
public ref struct WireReader
{
    private const int LongestNumber = IntegerCoding.LongestLength;

    private readonly ReadContext _context;
    private readonly ReadOnlyMemory<byte> _input;
    private ReadOnlySpan<byte> _rest;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal WireReader(ReadOnlyMemory<byte> input, ReadContext context)
    {
        _context = context;
        _input = input;
        _rest = input.Span;
    }

    internal readonly bool End => _rest.IsEmpty;

    internal readonly int Position => _input.Length - _rest.Length;

    /// <summary>The bytes that are still to be read.</summary>
    internal readonly ReadOnlySpan<byte> Rest => _rest;

    internal readonly MessagePackType NextType => MessagePackCode.ToMessagePackType(PeekCode(member: null));

    /// <summary>Steps over null, if that is what comes next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadNil()
    {
        var rest = _rest;
        if (rest.IsEmpty || rest[0] != MessagePackCode.Nil)
            return false;
        _rest = rest[1..];
        return true;
    }

    /// <summary>Reads null.</summary>
    public void ReadNil()
    {
        if (ReadCode(member: null) != MessagePackCode.Nil)
            throw Corrupt();
    }

    /// <summary>Reads a boolean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ReadBoolean(string? member = null)
    {
        var code = ReadCode(member);
        return (code | 1) == MessagePackCode.True ? code == MessagePackCode.True : throw Corrupt(member);
    }

    /// <summary>Reads an integer in any form, and refuses one that is out of range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ReadInt64(string? member = null)
    {
        var rest = _rest;
        if (rest.IsEmpty || !IntegerCoding.IsOwnCode((sbyte)rest[0]))
            return ReadWideInteger(member);
        _rest = rest[1..];
        return (sbyte)rest[0];
    }

    /// <inheritdoc cref="ReadInt64"/>
    public ulong ReadUInt64(string? member = null) => PeekCode(member) == MessagePackCode.UInt64
        ? BinaryPrimitives.ReadUInt64BigEndian(ReadRaw(LongestNumber, member)[1..])
        : (ulong)ReadInteger(0, long.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ReadInt32(string? member = null) => (int)ReadInteger(int.MinValue, int.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    public uint ReadUInt32(string? member = null) => (uint)ReadInteger(0, uint.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    public short ReadInt16(string? member = null) => (short)ReadInteger(short.MinValue, short.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    public ushort ReadUInt16(string? member = null) => (ushort)ReadInteger(0, ushort.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    public sbyte ReadSByte(string? member = null) => (sbyte)ReadInteger(sbyte.MinValue, sbyte.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    public byte ReadByte(string? member = null) => (byte)ReadInteger(0, byte.MaxValue, member);

    /// <inheritdoc cref="ReadInt64"/>
    public char ReadChar(string? member = null) => (char)ReadInteger(0, char.MaxValue, member);

    /// <summary>Reads a single-precision number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float ReadSingle(string? member = null) => PeekCode(member) == MessagePackCode.Float32
        ? BinaryPrimitives.ReadSingleBigEndian(ReadRaw(1 + sizeof(float), member)[1..])
        : (float)ReadOtherNumber(member);

    /// <summary>Reads a double-precision number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReadDouble(string? member = null) => PeekCode(member) == MessagePackCode.Float64
        ? BinaryPrimitives.ReadDoubleBigEndian(ReadRaw(1 + sizeof(double), member)[1..])
        : ReadOtherNumber(member);

    /// <summary>Reads a string, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public string? ReadString(string? member = null) => TryReadNil() ? null : TextCoding.Read(ref this, member);

    /// <summary>Reads integers one after another, keeping its place in a register.</summary>
    internal void ReadIntegers<T>(Span<T> items)
        where T : IBinaryInteger<T>
    {
        var isSigned = T.IsNegative(T.AllBitsSet);
        var rest = _rest;
        foreach (ref var item in items)
        {
            if (!rest.IsEmpty && (sbyte)rest[0] is var code && IntegerCoding.IsOwnCode(code) && (code >= 0 || isSigned))
            {
                item = T.CreateTruncating(code);
                rest = rest[1..];
                continue;
            }

            var (value, length) = IntegerCoding.ReadWide(rest);
            item = T.CreateTruncating(value);
            if (length == 0 || long.CreateTruncating(item) != value)
            {
                _rest = rest;
                throw length == 0 ? NoInteger(member: null) : Corrupt();
            }

            rest = rest[length..];
        }

        _rest = rest;
    }

    /// <summary>Reads how many items follow. The count is never more than the bytes that are left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int ReadArrayHeader() => ReadCount(MessagePackCode.MinFixArray, MessagePackCode.Array16, bytesForEach: 1);

    internal int ReadMapHeader() => ReadCount(MessagePackCode.MinFixMap, MessagePackCode.Map16, bytesForEach: 2);

    internal ReadOnlySpan<byte> ReadBinary() => ReadRaw(ReadLength(ReadCode(member: null), MessagePackCode.Bin8, member: null));

    /// <summary>The bytes of a string, which have not been checked to be UTF-8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<byte> ReadUtf8(string? member = null)
    {
        var code = ReadCode(member);
        var isShort = code is >= MessagePackCode.MinFixStr and <= MessagePackCode.MaxFixStr;
        return ReadRaw(isShort ? code - MessagePackCode.MinFixStr : ReadLength(code, MessagePackCode.Str8, member), member);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool TryReadExtension(Extension type, out ReadOnlySpan<byte> payload, string? member = null)
    {
        payload = default;
        return PeekCode(member)
            is (>= MessagePackCode.FixExt1 and <= MessagePackCode.FixExt16) or (>= MessagePackCode.Ext8 and <= MessagePackCode.Ext32)
            && TryReadPayload(type, out payload, member);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ReadOnlySpan<byte> ReadRaw(int length, string? member = null)
    {
        var rest = _rest;
        if ((uint)length > (uint)rest.Length)
            throw Truncated(member);
        _rest = rest[length..];
        return rest[..length];
    }

    /// <summary>MessagePack's own reader at this position. <see cref="TakeBack"/> steps over what it has read.</summary>
    internal readonly MessagePackReader Lend() => new(_input[Position..]);

    internal void TakeBack(scoped ref MessagePackReader lent) => _rest = _rest[(int)lent.Consumed..];

    [MethodImpl(MethodImplOptions.NoInlining)]
    internal readonly SafeTaskSerializationException Corrupt(string? member = null) => At(member).Corrupt();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly SafeTaskSerializationException Truncated(string? member) => At(member).Truncated();

    private readonly ReadContext At(string? member) => member is null ? _context : _context.At(member);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly byte PeekCode(string? member) => _rest.IsEmpty ? throw Truncated(member) : _rest[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte ReadCode(string? member) => ReadRaw(1, member)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long ReadInteger(long min, long max, string? member)
    {
        var value = ReadInt64(member);
        return (ulong)(value - min) <= (ulong)(max - min) ? value : throw Corrupt(member);
    }

    private long ReadWideInteger(string? member)
    {
        var (value, length) = IntegerCoding.ReadWide(_rest);
        if (length == 0)
            throw NoInteger(member);
        _rest = _rest[length..];
        return value;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly SafeTaskSerializationException NoInteger(string? member) =>
        PeekCode(member) is >= MessagePackCode.UInt8 and <= MessagePackCode.Int64 && _rest.Length < LongestNumber
            ? Truncated(member)
            : Corrupt(member);

    /// <summary>Other MessagePack writers may choose a shorter form for a number, and MessagePack's own reader takes those.</summary>
    private double ReadOtherNumber(string? member) => PeekCode(member) switch
    {
        MessagePackCode.Float32 => BinaryPrimitives.ReadSingleBigEndian(ReadRaw(1 + sizeof(float), member)[1..]),
        MessagePackCode.Float64 => BinaryPrimitives.ReadDoubleBigEndian(ReadRaw(1 + sizeof(double), member)[1..]),
        MessagePackCode.UInt64 => (double)ReadUInt64(member),
        _ => (double)ReadInt64(member),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadCount(byte shortCode, byte code16, int bytesForEach)
    {
        var code = ReadCode(member: null);
        var count = (code & 0xF0) == shortCode ? code & 0x0F : ReadWideCount(code, code16, member: null);
        return (long)count * bytesForEach <= _rest.Length ? count : throw Truncated(member: null);
    }

    /// <summary>Reads the length after the code for 8 bits, or after one of the two that follow it, for 16 and 32.</summary>
    private int ReadLength(byte code, byte code8, string? member) =>
        code == code8 ? ReadCode(member) : ReadWideCount(code, (byte)(code8 + 1), member);

    private int ReadWideCount(byte code, byte code16, string? member)
    {
        if (code == code16)
            return BinaryPrimitives.ReadUInt16BigEndian(ReadRaw(sizeof(ushort), member));
        if (code != code16 + 1)
            throw Corrupt(member);

        var count = BinaryPrimitives.ReadInt32BigEndian(ReadRaw(sizeof(int), member));
        return count >= 0 ? count : throw Corrupt(member);
    }

    private bool TryReadPayload(Extension type, out ReadOnlySpan<byte> payload, string? member)
    {
        var start = _rest;
        var code = ReadCode(member);
        var length = code >= MessagePackCode.FixExt1
            ? 1 << (code - MessagePackCode.FixExt1)
            : ReadLength(code, MessagePackCode.Ext8, member);
        if ((Extension)ReadCode(member) == type)
        {
            payload = ReadRaw(length, member);
            return true;
        }

        _rest = start;
        payload = default;
        return false;
    }
}
