using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Types;
using SafeTasks.CompilerServices;
using Column = SafeTasks.CompilerServices.Column;

namespace SafeTasks.Spark;

/// <summary>The values of one column in the current batch, read straight from Arrow's buffers.</summary>
internal sealed class ArrowColumn
{
    private readonly Column _column;
    private readonly string _path;
    private readonly bool _emptyIsNull;
    private ArrayData _data = null!;

    /// <exception cref="InvalidDataException">The member cannot hold the type.</exception>
    public ArrowColumn(Column column, IArrowType type, string path, bool parsesText)
    {
        _column = column;
        _path = path;
        Type = type;
        TypeId = type.TypeId;
        if (!ColumnMatcher.Accepts(column, type, parsesText))
        {
            throw new InvalidDataException(
                $"Column '{path}' is {type.ToSql() ?? "of a type that no member can hold"}, which cannot be read as {MemberType}. " +
                "Change the member's type, or CAST the column in a query.");
        }

        _emptyIsNull = parsesText && type is StringType && column.Kind is not (ColumnKind.Text or ColumnKind.Bytes);
        Parts = type is NestedType ? new ArrowReader(column.Parts, type.Parts(), $"{path}.", parsesText, byName: type is StructType) : null;
    }

    public IArrowType Type { get; }

    public ArrowTypeId TypeId { get; }

    public ArrowReader? Parts { get; }

    private string MemberType => _column.Number?.Name ?? _column.Kind.ToString();

    public void Load(ArrayData data)
    {
        _data = data;
        Parts?.Load(TypeId == ArrowTypeId.Map ? data.Children[0].Children : data.Children);
    }

    public bool IsNull(int row) =>
        TypeId == ArrowTypeId.Null || (_data.NullCount != 0 && !Bit(buffer: 0, row)) || (_emptyIsNull && Bytes(row).IsEmpty);

    public bool Boolean(int row) => Bit(buffer: 1, row);

    public T Value<T>(int row)
        where T : struct => MemoryMarshal.Read<T>(_data.Buffers[1].Span[((_data.Offset + row) * Unsafe.SizeOf<T>())..]);

    public ReadOnlySpan<byte> Bytes(int row) => _data.Buffers[2].Span[Value<int>(row)..Value<int>(row + 1)];

    public string Text(int row) => Bytes(row) is var bytes && Utf8.IsValid(bytes)
        ? Encoding.UTF8.GetString(bytes)
        : throw Misfit("it is not valid UTF-8");

    public T Number<T>(int row)
        where T : struct, INumberBase<T>
    {
        T value;
        var fits = TypeId switch
        {
            ArrowTypeId.Int8 => ExactNumbers.TryConvert(Value<sbyte>(row), out value),
            ArrowTypeId.Int16 => ExactNumbers.TryConvert(Value<short>(row), out value),
            ArrowTypeId.Int32 => ExactNumbers.TryConvert(Value<int>(row), out value),
            ArrowTypeId.Int64 => ExactNumbers.TryConvert(Value<long>(row), out value),
            ArrowTypeId.Float => ExactNumbers.TryConvertBinary(Value<float>(row), out value),
            ArrowTypeId.Double => ExactNumbers.TryConvertBinary(Value<double>(row), out value),
            ArrowTypeId.Decimal128 => ExactNumbers.TryConvert(Value<Int128>(row), ((Decimal128Type)Type).Scale, out value),
            _ => ExactNumbers.TryParse(Text(row), out value),
        };
        return fits ? value : throw Misfit("that cannot hold this value exactly. Use a wider type, or round it in a query");
    }

    public T Enumeration<T>(int row)
        where T : struct, Enum
    {
        var text = TypeId == ArrowTypeId.String ? Text(row) : Number<long>(row).ToString(CultureInfo.InvariantCulture);

        // .NET would combine a list of names for any enum.
        var isOneValue = !text.Contains(',') || typeof(T).IsDefined(typeof(FlagsAttribute), inherit: false);
        return isOneValue && (Enum.TryParse(text, out T value) || Enum.TryParse(text, ignoreCase: true, out value))
            ? value
            : throw Misfit($"{typeof(T).Name} has no such value");
    }

    public ArrowReader Enter(int row) =>
        TypeId == ArrowTypeId.Struct ? Parts!.At(_data.Offset + row) : Parts!.Before(Value<int>(row), end: Value<int>(row + 1));

    // The value stays out of the message, which goes to logs.
    public FormatException Misfit(string reason = "the value has another form, or is out of range") =>
        new($"Column '{_path}' cannot be read as {MemberType}: {reason}.");

    private bool Bit(int buffer, int row) => BitUtility.GetBit(_data.Buffers[buffer].Span, _data.Offset + row);
}
