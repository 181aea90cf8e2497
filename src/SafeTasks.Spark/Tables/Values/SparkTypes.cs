using Apache.Arrow;
using Apache.Arrow.Types;
using SafeTasks.Spark.Protocol;
using Kind = SafeTasks.Spark.Protocol.DataType.KindOneofCase;

namespace SafeTasks.Spark;

/// <summary>Spark's types as Arrow carries them, and as SQL spells them.</summary>
internal static class SparkTypes
{
    public static Field[] ToArrow(this DataType.Types.Struct row) =>
        [.. row.Fields.Select(field => new Field(field.Name, field.DataType.ToArrow(), nullable: true))];

    /// <summary>A type that no member can hold, such as a variant, becomes one that no member accepts.</summary>
    public static IArrowType ToArrow(this DataType type) => type.KindCase switch
    {
        Kind.Null => NullType.Default,
        Kind.Binary => BinaryType.Default,
        Kind.Boolean => BooleanType.Default,
        Kind.Byte => Int8Type.Default,
        Kind.Short => Int16Type.Default,
        Kind.Integer => Int32Type.Default,
        Kind.Long => Int64Type.Default,
        Kind.Float => FloatType.Default,
        Kind.Double => DoubleType.Default,
        Kind.Decimal => new Decimal128Type(type.Decimal.Precision, type.Decimal.Scale),
        Kind.String or Kind.Char or Kind.VarChar => StringType.Default,
        Kind.Date => Date32Type.Default,
        Kind.Timestamp => new TimestampType(TimeUnit.Microsecond, "UTC"),
        Kind.TimestampNtz => new TimestampType(TimeUnit.Microsecond, (string?)null),
        Kind.DayTimeInterval => DurationType.Microsecond,
        Kind.Array => new ListType(new Field("element", type.Array.ElementType.ToArrow(), nullable: true)),
        Kind.Map => new MapType(type.Map.KeyType.ToArrow(), type.Map.ValueType.ToArrow()),
        Kind.Struct => new StructType(type.Struct.ToArrow()),
        _ => IntervalType.YearMonth,
    };

    /// <summary>The members of a struct, the items of a list, or the keys and values of a map.</summary>
    public static IReadOnlyList<Field> Parts(this IArrowType type) => type switch
    {
        MapType map => [map.KeyField, map.ValueField],
        NestedType nested => nested.Fields,
        _ => [],
    };

    /// <summary>Null if it is, or holds, a type that no member can hold.</summary>
    public static string? ToSql(this IArrowType type)
    {
        var parts = type.Parts().Select(part => part.DataType.ToSql()).ToList();
        return parts.Contains(null) ? null : type switch
        {
            NullType => "VOID",
            Int8Type => "TINYINT",
            Int16Type => "SMALLINT",
            Int32Type => "INT",
            Int64Type => "BIGINT",
            FloatType => "FLOAT",
            DoubleType => "DOUBLE",
            BooleanType => "BOOLEAN",
            StringType => "STRING",
            BinaryType => "BINARY",
            Decimal128Type number => $"DECIMAL({number.Precision},{number.Scale})",
            Date32Type => "DATE",
            TimestampType time => time.IsTimeZoneAware ? "TIMESTAMP_LTZ" : "TIMESTAMP_NTZ",
            DurationType => "INTERVAL DAY TO SECOND",
            MapType => $"MAP<{parts[0]}, {parts[1]}>",
            ListType => $"ARRAY<{parts[0]}>",
            StructType row => $"STRUCT<{List(row.Fields, parts)}>",
            _ => null,
        };
    }

    /// <inheritdoc cref="ToSql(IArrowType)"/>
    public static string? ToSql(this Field[] schema) =>
        schema.Select(field => field.DataType.ToSql()).ToList() is var types && types.Contains(null) ? null : List(schema, types);

    private static string List(IEnumerable<Field> fields, List<string?> types) =>
        string.Join(", ", fields.Zip(types, (field, type) => $"{Relations.Quote(field.Name)} {type}"));
}
