using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>Plans the columns of one row for a format that has records, lists and maps within its columns.</summary>
internal sealed class NestedColumns(bool reads, StateRules rules)
{
    // A schema crosses as a protobuf message, of which each level takes three of the 100 that may be parsed.
    private const int MaxDepth = 20;
    private const int MaxColumns = 10_000;

    private readonly List<ITypeSymbol> _enclosing = [];
    private NoColumns? _refusal;
    private int _count;

    public ColumnPlan Plan(ITypeSymbol row)
    {
        if (ColumnKinds.Of(row) is not null || ColumnKinds.Of(row, nests: true) == ColumnKinds.Bytes)
            return ColumnPlanner.RefuseToName(row, rules) ?? (ColumnPlan)new ValueColumn(new("value", row, Member: null));

        var plan = ColumnPlanner.Plan(row, reads, rules, nests: true);
        if (plan is not MemberColumns members)
            return plan;

        var columns = Expand(members.Columns, row, prefix: "");
        return _refusal ?? (ColumnPlan)new MemberColumns(columns);
    }

    private List<MemberColumn> Expand(IEnumerable<MemberColumn> columns, ITypeSymbol owner, string prefix)
    {
        _enclosing.Add(owner);
        List<MemberColumn> expanded = [];
        foreach (var column in columns.TakeWhile(_ => _refusal is null))
        {
            var path = prefix + column.Name;
            var parts = PartsOf(column);
            if (parts is NoColumns(var reason, var remedy))
                _refusal = new($"'{path}' is {TypeNames.Display(column.Type)}, and {reason}", $"{remedy}, {ColumnPlanner.LeaveOut}");
            else
                expanded.Add(column with { Parts = Expand(((MemberColumns)parts).Columns, column.Value, $"{path}.") });
        }

        _enclosing.RemoveAt(_enclosing.Count - 1);
        return expanded;
    }

    private ColumnPlan PartsOf(MemberColumn column)
    {
        if (_enclosing.Exists(type => type.IsSameAs(column.Value)))
            return new NoColumns("a column cannot hold its own type", "Give the rows ids that refer to each other");

        if (_enclosing.Count > MaxDepth || ++_count > MaxColumns)
            return new NoColumns($"it passes the limit of {MaxDepth} levels or {MaxColumns} columns", "Use a smaller record");

        return ColumnPlanner.RefuseToName(column.Value, rules) ?? column.Kind switch
        {
            ColumnKinds.Record when column.Value.IsTupleType || !column.Value.IsInFramework() =>
                ColumnPlanner.Plan(column.Value, reads, rules, nests: true),
            ColumnKinds.Record => new NoColumns("no column holds that", "Use a plain value, a record, an array, a List or a Dictionary"),
            ColumnKinds.Map when ColumnKinds.Of(ColumnKinds.ItemsOf(column.Value)[0]) is null =>
                new NoColumns("a map's keys must be plain values", "Use a list of records"),
            ColumnKinds.Map => Items(column, "key", "value"),
            ColumnKinds.List => Items(column, "element"),
            _ => new MemberColumns([]),
        };
    }

    /// <summary>The type that a collection's member asks for is that of its values.</summary>
    private static MemberColumns Items(MemberColumn column, params string[] names) => new(
    [
        .. names.Zip(ColumnKinds.ItemsOf(column.Value), (name, type) => name == "key"
            ? new MemberColumn(name, type.WithNullableAnnotation(NullableAnnotation.NotAnnotated), Member: null)
            : new MemberColumn(name, type, Member: null) { TypeName = column.TypeName }),
    ]);
}
