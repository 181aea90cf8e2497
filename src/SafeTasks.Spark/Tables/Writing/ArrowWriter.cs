using System.Globalization;
using System.Runtime.CompilerServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using SafeTasks.CompilerServices;
using Column = SafeTasks.CompilerServices.Column;

namespace SafeTasks.Spark;

/// <summary>Takes from a mapping the values of rows, or those within their records, lists or maps. It refuses what would change.</summary>
internal sealed class ArrowWriter(IReadOnlyList<Column> columns, IReadOnlyList<Field> fields, string prefix, StrongBox<long> batchBytes)
    : ColumnWriter
{
    private const int LongestFormatted = 36;

    private readonly ColumnBuffer[] _buffers =
        [.. columns.Zip(fields, (column, field) => new ColumnBuffer(column, field.DataType, prefix + column.Name, batchBytes))];

    public int Length => _buffers[0].Length;

    internal override IReadOnlyList<Column> Columns => columns;

    public ArrayData[] Take() => System.Array.ConvertAll(_buffers, buffer => buffer.Take());

    /// <summary>A record that is null still has a place in each of its columns.</summary>
    public void AddNulls() => System.Array.ForEach(_buffers, buffer => buffer.AddNull());

    public override void WriteNull(int column)
    {
        if (!columns[column].IsNullable)
            throw _buffers[column].Misfit("it is null, and could not be read back. Declare it as nullable");

        _buffers[column].AddNull();
    }

    public override ColumnWriter Enter<T>(int column, T value)
    {
        var buffer = _buffers[column];
        if (!typeof(T).IsValueType && buffer.TypeId == ArrowTypeId.Struct && value!.GetType() != typeof(T))
            throw buffer.Misfit($"it is a {value.GetType()}, and only {typeof(T)} has columns here");

        buffer.Begin();
        return buffer.Parts!;
    }

    public override void WriteText(int column, string value) => _buffers[column].AddText(value);

    public override void WriteCharacter(int column, char value) => _buffers[column].AddText([value]);

    public override void WriteBytes(int column, byte[] value) => _buffers[column].AddBytes(value);

    public override void WriteBoolean(int column, bool value) => _buffers[column].Add(value);

    public override void WriteEnumeration<T>(int column, T value) => WriteText(column, Enum.GetName(value) ?? value.ToString());

    public override void WriteUuid(int column, Guid value) => Format(column, value, "D");

    public override void WriteTime(int column, TimeOnly value) => Format(column, value, Times.TimeOfDay);

    public override void WriteDate(int column, DateOnly value) => _buffers[column].Add(Times.DaysOf(value));

    public override void WriteDuration(int column, TimeSpan value) => WriteMicroseconds(column, Times.MicrosecondsOf(value));

    public override void WriteDateTimeOffset(int column, DateTimeOffset value) =>
        WriteDateTime(column, value.Offset == TimeSpan.Zero ? value.UtcDateTime : throw _buffers[column].Misfit(Times.HasOffset));

    public override void WriteDateTime(int column, DateTime value)
    {
        var misfit = (value.Kind, ((TimestampType)_buffers[column].Type).IsTimeZoneAware) switch
        {
            (DateTimeKind.Local, _) => Times.IsLocal,
            (DateTimeKind.Utc, false) =>
                "it is UTC, and would lose that. Use DateTimeOffset, or mark the property [Column(TypeName = \"timestamp\")]",
            (DateTimeKind.Unspecified, true) => "it has no zone, and would become UTC. Call DateTime.SpecifyKind",
            _ => null,
        };
        WriteMicroseconds(column, misfit is null ? Times.MicrosecondsOf(value) : throw _buffers[column].Misfit(misfit));
    }

    public override void WriteWholeNumber<T>(int column, T value)
    {
        var buffer = _buffers[column];
        switch (buffer.TypeId)
        {
            case ArrowTypeId.Int8:
                buffer.Add(sbyte.CreateChecked(value));
                break;
            case ArrowTypeId.Int16:
                buffer.Add(short.CreateChecked(value));
                break;
            case ArrowTypeId.Int32:
                buffer.Add(int.CreateChecked(value));
                break;
            case ArrowTypeId.Int64:
                buffer.Add(long.CreateChecked(value));
                break;
            default:
                var digits = Int128.CreateSaturating(value);
                buffer.Add(Decimals.Holds(digits) ? digits : throw buffer.Misfit("it has more digits. Write it as text"));
                break;
        }
    }

    public override void WriteRealNumber<T>(int column, T value)
    {
        var buffer = _buffers[column];
        if (buffer.TypeId == ArrowTypeId.Double)
            buffer.Add(double.CreateChecked(value));
        else if (buffer.Type is not Decimal128Type type)
            buffer.Add(float.CreateChecked(value));
        else if (Decimals.TryEncode(decimal.CreateChecked(value), type.Precision, type.Scale, out var digits))
            buffer.Add(digits);
        else
            throw buffer.Misfit("it has more digits or places. Round it, or mark the property [Column(TypeName = \"decimal(p,s)\")]");
    }

    private void WriteMicroseconds(int column, long? value) => _buffers[column].Add(value ?? throw _buffers[column].Misfit(Times.TooFine));

    private void Format<T>(int column, T value, string format)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[LongestFormatted];
        value.TryFormat(text, out var length, format, CultureInfo.InvariantCulture);
        _buffers[column].AddText(text[..length]);
    }
}
