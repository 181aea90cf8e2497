using Apache.Arrow;
using Apache.Arrow.Types;
using SafeTasks.CompilerServices;
using Column = SafeTasks.CompilerServices.Column;

namespace SafeTasks.Spark;

/// <summary>Finds a member's column by its name, and says whether its type can do. The driver and the executors ask alike.</summary>
internal static class ColumnMatcher
{
    public const int Absent = -1;

    /// <summary>The place of each member's column, or <see cref="Absent"/>.</summary>
    /// <exception cref="InvalidDataException">One is missing or ambiguous.</exception>
    public static int[] Match(IReadOnlyList<Column> columns, IReadOnlyList<Field> fields, string prefix)
    {
        if (columns is [{ IsWholeRow: true }] && fields.Count == 1)
            return [0];

        string[] names = [.. fields.Select(field => field.Name)];
        var finder = new ColumnNames(names);
        return [.. columns.Select(column => finder.Find(column.Name) switch
        {
            [var only] => only,
            [] when column.IsOptional => Absent,
            [] => throw new InvalidDataException(
                $"There is no column '{prefix}{column.Name}' among [{string.Join(", ", names.Take(100))}]. " +
                "Name one with AS or [Column], or give the member a default value."),
            _ => throw new InvalidDataException($"Several columns could be '{prefix}{column.Name}'. Select one, or rename the others."),
        })];
    }

    /// <summary>Whether some values of the type would fit the member. Each value is checked as it is read.</summary>
    public static bool Accepts(Column column, IArrowType type, bool parsesText) => type switch
    {
        NullType => true,
        StringType when parsesText => column.Parts.Count == 0,
        StringType =>
            column.Kind is ColumnKind.Text or ColumnKind.Character or ColumnKind.Enumeration or ColumnKind.Uuid or ColumnKind.Time,
        IntegerType => column.Kind is ColumnKind.WholeNumber or ColumnKind.RealNumber or ColumnKind.Enumeration,
        FloatType or DoubleType or Decimal128Type => column.Kind is ColumnKind.WholeNumber or ColumnKind.RealNumber,
        BooleanType => column.Kind is ColumnKind.Boolean,
        BinaryType => column.Kind is ColumnKind.Bytes,
        Date32Type => column.Kind is ColumnKind.Date or ColumnKind.DateTime,
        TimestampType time => column.Kind is ColumnKind.DateTime || (column.Kind is ColumnKind.DateTimeOffset && time.IsTimeZoneAware),
        DurationType => column.Kind is ColumnKind.Duration,
        MapType => column.Kind is ColumnKind.Map,
        ListType => column.Kind is ColumnKind.List,
        StructType => column.Kind is ColumnKind.Record,
        _ => false,
    };
}
