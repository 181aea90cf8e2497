using System.Globalization;
using System.Text.RegularExpressions;
using SafeTasks.CompilerServices;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>Chooses the Spark type in which a member is written.</summary>
internal static partial class ColumnTypes
{
    /// <summary>The places of a decimal that asks for none, as for Java's BigDecimal.</summary>
    public const int DefaultScale = 18;

    /// <exception cref="NotSupportedException">A member asks for a type that it cannot have.</exception>
    public static DataType.Types.Struct Of(IEnumerable<Column> columns) => new()
    {
        Fields = { columns.Select(each => new DataType.Types.StructField { Name = each.Name, DataType = Of(each), Nullable = true }) },
    };

    public static DataType Of(Column column) => column.Kind switch
    {
        ColumnKind.Boolean => new() { Boolean = new() },
        ColumnKind.WholeNumber or ColumnKind.RealNumber => Number(column),
        ColumnKind.Date => new() { Date = new() },
        ColumnKind.DateTime when !"timestamp".Equals(column.TypeName, StringComparison.OrdinalIgnoreCase) => new() { TimestampNtz = new() },
        ColumnKind.DateTime or ColumnKind.DateTimeOffset => new() { Timestamp = new() },
        ColumnKind.Duration => new() { DayTimeInterval = new() },
        ColumnKind.Bytes => new() { Binary = new() },
        ColumnKind.Record => new() { Struct = Of(column.Parts) },
        ColumnKind.List => ListOf(Of(column.Parts[0])),
        ColumnKind.Map => MapOf(Of(column.Parts[0]), Of(column.Parts[1])),
        _ => Text,
    };

    public static DataType Text => new() { String = new() };

    public static DataType ListOf(DataType items) => new() { Array = new() { ElementType = items, ContainsNull = true } };

    public static DataType MapOf(DataType keys, DataType values) =>
        new() { Map = new() { KeyType = keys, ValueType = values, ValueContainsNull = true } };

    public static DataType Decimal(int precision, int scale) => new() { Decimal = new() { Precision = precision, Scale = scale } };

    // Spark has no unsigned numbers, so each takes the next size.
    private static DataType Number(Column column) => Type.GetTypeCode(column.Number) switch
    {
        TypeCode.SByte => new() { Byte = new() },
        TypeCode.Byte or TypeCode.Int16 => new() { Short = new() },
        TypeCode.UInt16 or TypeCode.Int32 => new() { Integer = new() },
        TypeCode.UInt32 or TypeCode.Int64 => new() { Long = new() },
        TypeCode.UInt64 => Decimal(precision: 20, scale: 0),
        TypeCode.Double => new() { Double = new() },
        TypeCode.Decimal => AskedFor(column) ?? Decimal(Decimals.MaxPrecision, DefaultScale),
        _ => column.Kind == ColumnKind.RealNumber ? new() { Float = new() } : Decimal(Decimals.MaxPrecision, scale: 0),
    };

    /// <summary>Other names are left to the database that the attribute may also serve.</summary>
    private static DataType? AskedFor(Column column)
    {
        if (DecimalName().Match(column.TypeName ?? "") is not { Success: true, Groups: var groups })
            return null;

        var precision = int.Parse(groups["precision"].ValueSpan, CultureInfo.InvariantCulture);
        var scale = groups["scale"].Success ? int.Parse(groups["scale"].ValueSpan, CultureInfo.InvariantCulture) : 0;
        return precision is > 0 and <= Decimals.MaxPrecision && scale <= precision
            ? Decimal(precision, scale)
            : throw new NotSupportedException($"'{column.Name}' asks for {column.TypeName}. Spark has 1 to 38 digits, with the places.");
    }

    [GeneratedRegex(@"(?i)^\s*(decimal|numeric)\s*\(\s*(?<precision>[0-9]{1,9})\s*(,\s*(?<scale>[0-9]{1,9})\s*)?\)\s*$")]
    private static partial Regex DecimalName();
}
