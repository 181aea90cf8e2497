using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Types;
using SafeTasks.CompilerServices;
using Column = SafeTasks.CompilerServices.Column;

namespace SafeTasks.Spark;

/// <summary>Gathers one column of a batch in Arrow's layout. Its memory is managed, and is used again for the next batch.</summary>
internal sealed class ColumnBuffer(Column column, IArrowType type, string path, StrongBox<long> batchBytes)
{
    private readonly List<byte> _validity = [];
    private readonly List<byte> _booleans = [];
    private readonly ArrayBufferWriter<byte> _offsets = new();
    private readonly ArrayBufferWriter<byte> _values = new();
    private int _nulls;

    public IArrowType Type => type;

    public ArrowTypeId TypeId { get; } = type.TypeId;

    public int Length { get; private set; }

    public ArrowWriter? Parts { get; } = type is NestedType ? new(column.Parts, type.Parts(), $"{path}.", batchBytes) : null;

    /// <summary>Where the next text or list begins.</summary>
    private int Offset => Parts?.Length ?? _values.WrittenCount;

    public void Add<T>(T value)
        where T : struct
    {
        Append(_values, value);
        Count(isValid: true);
    }

    public void Add(bool value)
    {
        AppendBit(_booleans, value);
        Count(isValid: true);
    }

    public void AddBytes(ReadOnlySpan<byte> value)
    {
        Begin();
        _values.Write(value);
        batchBytes.Value += value.Length;
    }

    public void AddText(ReadOnlySpan<char> value)
    {
        Begin();
        var room = _values.GetSpan(System.Text.Encoding.UTF8.GetByteCount(value));
        if (Utf8.FromUtf16(value, room, out _, out var length, replaceInvalidSequences: false) != OperationStatus.Done)
            throw Misfit("it holds a lone surrogate, which UTF-8 cannot express. Look for a cut within a character");

        _values.Advance(length);
        batchBytes.Value += length;
    }

    /// <summary>Begins a value of variable size, or a record.</summary>
    public void Begin(bool isValid = true)
    {
        if (TypeId != ArrowTypeId.Struct)
            Append(_offsets, Offset);

        Count(isValid);
    }

    public void AddNull()
    {
        if (type is not FixedWidthType { BitWidth: var bits })
        {
            Begin(isValid: false);
            if (TypeId == ArrowTypeId.Struct)
                Parts!.AddNulls();

            return;
        }

        if (TypeId == ArrowTypeId.Boolean)
            AppendBit(_booleans, false);

        _values.Write(stackalloc byte[bits / 8]);
        Count(isValid: false);
    }

    /// <summary>Gives the column, which is valid until the next value is added, and starts over.</summary>
    public ArrayData Take()
    {
        Append(_offsets, Offset);
        var items = Offset;
        var parts = Parts?.Take();
        ArrowBuffer validity = new(_validity.ToArray()), offsets = new(_offsets.WrittenMemory), values = new(_values.WrittenMemory);
        ArrowBuffer[] buffers = TypeId switch
        {
            ArrowTypeId.Struct => [validity],
            ArrowTypeId.List or ArrowTypeId.Map => [validity, offsets],
            ArrowTypeId.String or ArrowTypeId.Binary => [validity, offsets, values],
            ArrowTypeId.Boolean => [validity, new(_booleans.ToArray())],
            _ => [validity, values],
        };
        if (type is MapType { Fields: [var entries] })
            parts = [new ArrayData(entries.DataType, items, nullCount: 0, offset: 0, [ArrowBuffer.Empty], parts)];

        var data = new ArrayData(type, Length, _nulls, offset: 0, buffers, parts);
        _validity.Clear();
        _booleans.Clear();
        _offsets.ResetWrittenCount();
        _values.ResetWrittenCount();
        Length = _nulls = 0;
        return data;
    }

    // The value stays out of the message, which goes to logs.
    public InvalidDataException Misfit(string reason) => new($"'{path}' cannot be written as {type.ToSql()}: {reason}.");

    private static void Append<T>(ArrayBufferWriter<byte> buffer, T value)
        where T : struct
    {
        MemoryMarshal.Write(buffer.GetSpan(Unsafe.SizeOf<T>()), in value);
        buffer.Advance(Unsafe.SizeOf<T>());
    }

    private void AppendBit(List<byte> bits, bool value)
    {
        if (Length % 8 == 0)
            bits.Add(0);

        if (value)
            bits[^1] |= (byte)(1 << (Length % 8));
    }

    private void Count(bool isValid)
    {
        AppendBit(_validity, isValid);
        _nulls += isValid ? 0 : 1;
        Length++;

        // About what a value of fixed size, or an offset, takes.
        batchBytes.Value += sizeof(long);
    }
}
