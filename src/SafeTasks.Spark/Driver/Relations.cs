using SafeTasks.Spark.Protocol;
using static SafeTasks.Spark.Protocol.Sort.Types;

namespace SafeTasks.Spark;

/// <summary>The few relational operators that plans are made of. No text of the user's comes through here.</summary>
internal static class Relations
{
    public static string Quote(string name) => $"`{name.Replace("`", "``", StringComparison.Ordinal)}`";

    public static Expression Column(string name) => new() { UnresolvedAttribute = new() { UnparsedIdentifier = Quote(name) } };

    public static Relation View(string name) => new() { Read = new() { NamedTable = new() { UnparsedIdentifier = name } } };

    /// <summary>The partitions of each in turn. The tree is balanced, since Spark limits the depth of a message.</summary>
    public static Relation Union(ReadOnlySpan<Relation> parts) => parts is [var only] ? only : new()
    {
        SetOp = new()
        {
            LeftInput = Union(parts[..(parts.Length / 2)]),
            RightInput = Union(parts[(parts.Length / 2)..]),
            SetOpType = SetOperation.Types.SetOpType.Union,
            IsAll = true,
        },
    };

    public static Relation Where(this Relation input, string condition) =>
        new() { Filter = new() { Input = input, Condition = new() { ExpressionString = new() { Expression = condition } } } };

    public static Relation Only(this Relation input, IEnumerable<string> columns) =>
        new() { Project = new() { Input = input, Expressions = { columns.Select(Column) } } };

    public static Relation Without(this Relation input, string column) =>
        new() { Drop = new() { Input = input, ColumnNames = { column } } };

    public static Relation DistributeBy(this Relation input, string column) =>
        new() { RepartitionByExpression = new() { Input = input, PartitionExprs = { Column(column) } } };

    public static Relation SortBy(this Relation input, string column, bool isGlobal)
    {
        SortOrder order = new() { Child = Column(column), Direction = SortDirection.Ascending, NullOrdering = NullOrdering.SortNullsFirst };
        return new() { Sort = new() { Input = input, Order = { order }, IsGlobal = isGlobal } };
    }
}
