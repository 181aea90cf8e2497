using Apache.Arrow;
using Apache.Arrow.Types;
using SafeTasks.CompilerServices;
using Column = SafeTasks.CompilerServices.Column;

namespace SafeTasks.Spark;

/// <summary>Gives a mapping the values of a row of a batch, or those within one of its records, lists or maps.</summary>
internal sealed class ArrowReader : ColumnReader
{
    private readonly int[] _places;
    private readonly ArrowColumn?[] _columns;
    private int _row;
    private int _end;

    /// <exception cref="InvalidDataException">A column is missing, or has a type that its member cannot hold.</exception>
    public ArrowReader(IReadOnlyList<Column> columns, IReadOnlyList<Field> fields, string prefix, bool parsesText, bool byName = true)
    {
        Columns = columns;
        _places = byName ? ColumnMatcher.Match(columns, fields, prefix) : [.. Enumerable.Range(0, columns.Count)];
        _columns = [.. columns.Zip(_places, (column, place) => place == ColumnMatcher.Absent
            ? null
            : new ArrowColumn(column, fields[place].DataType, prefix + fields[place].Name, parsesText))];
    }

    /// <summary>The places of the table's columns that some member reads.</summary>
    public IEnumerable<int> Needed => _places.Where(place => place != ColumnMatcher.Absent).Distinct().Order();

    internal override IReadOnlyList<Column> Columns { get; }

    public void Load(ArrayData[] arrays)
    {
        foreach (var (column, place) in _columns.Zip(_places))
            column?.Load(arrays[place]);
    }

    public ArrowReader At(int row)
    {
        _row = row;
        return this;
    }

    public ArrowReader Before(int first, int end)
    {
        _end = end;
        return At(first - 1);
    }

    public override bool MoveNext() => ++_row < _end;

    public override bool Has(int column) => _columns[column] is not null;

    public override bool IsNull(int column) => _columns[column]!.IsNull(_row);

    public override ColumnReader Enter(int column) => NotNull(column).Enter(_row);

    public override Exception RepeatedKey() => _columns[0]!.Misfit("the map has this key twice");

    public override string ReadText(int column) => NotNull(column).Text(_row);

    public override char ReadCharacter(int column) => ReadText(column) is [var only] ? only : throw Misfit(column);

    public override T ReadWholeNumber<T>(int column) => NotNull(column).Number<T>(_row);

    public override T ReadRealNumber<T>(int column) => NotNull(column).Number<T>(_row);

    public override T ReadEnumeration<T>(int column) => NotNull(column).Enumeration<T>(_row);

    public override Guid ReadUuid(int column) => Guid.TryParse(ReadText(column), out var value) ? value : throw Misfit(column);

    public override TimeOnly ReadTime(int column) => Times.ParseTimeOfDay(ReadText(column)) ?? throw Misfit(column);

    public override bool ReadBoolean(int column) => NotNull(column) switch
    {
        { TypeId: ArrowTypeId.Boolean } values => values.Boolean(_row),
        var values => bool.TryParse(values.Text(_row), out var value) ? value : throw values.Misfit(),
    };

    public override byte[] ReadBytes(int column) => NotNull(column) switch
    {
        { TypeId: ArrowTypeId.Binary } values => values.Bytes(_row).ToArray(),
        var values when System.Buffers.Text.Base64.IsValid(values.Bytes(_row)) => Convert.FromBase64String(values.Text(_row)),
        var values => throw values.Misfit("it is not Base64"),
    };

    public override DateOnly ReadDate(int column) => NotNull(column) switch
    {
        { TypeId: ArrowTypeId.Date32 } values => Times.DateOf(values.Value<int>(_row)),
        var values => Times.ParseDate(values.Text(_row)),
    } ?? throw Misfit(column);

    public override DateTime ReadDateTime(int column) => NotNull(column) switch
    {
        { Type: TimestampType type } values =>
            Times.TimeOf(values.Value<long>(_row), type.IsTimeZoneAware ? DateTimeKind.Utc : DateTimeKind.Unspecified),
        { TypeId: ArrowTypeId.Date32 } => ReadDate(column).ToDateTime(TimeOnly.MinValue),
        var values => Times.ParseTime(values.Text(_row)),
    } ?? throw Misfit(column);

    public override DateTimeOffset ReadDateTimeOffset(int column) => NotNull(column) switch
    {
        { TypeId: ArrowTypeId.Timestamp } => new DateTimeOffset(ReadDateTime(column)),
        var values => Times.ParseInstant(values.Text(_row)) ?? throw values.Misfit("it needs a date, a time and an offset"),
    };

    public override TimeSpan ReadDuration(int column) => NotNull(column) switch
    {
        { TypeId: ArrowTypeId.Duration } values => Times.SpanOf(values.Value<long>(_row)),
        var values => Times.ParseSpan(values.Text(_row)),
    } ?? throw Misfit(column);

    private ArrowColumn NotNull(int column) =>
        IsNull(column) ? throw _columns[column]!.Misfit("it is null. Make the member nullable if it may have no value") : _columns[column]!;

    private FormatException Misfit(int column) => _columns[column]!.Misfit();
}
