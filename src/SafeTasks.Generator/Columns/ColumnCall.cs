using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>A method of some format that takes its rows as columns. Its one type parameter is the rows' type.</summary>
/// <param name="Owner">The class that declares it.</param>
/// <param name="Name">The method's name.</param>
/// <param name="Definition">The base class of its task, which has a method of the same name and parameters that does the work.</param>
/// <param name="Reads">Whether it makes rows, rather than takes them apart.</param>
/// <param name="Nests">Whether a column may hold records, lists, maps and bytes.</param>
internal sealed record ColumnMethod(string Owner, string Name, string Definition, bool Reads, bool Nests = false);

/// <summary>The rows of a call, or of a table in its query. Each has a task.</summary>
internal sealed record ColumnUse(ColumnMethod Method, ITypeSymbol Row, Compilation Compilation)
{
    public ShippingRules Rules => ShippingRules.For(Compilation);

    public ColumnPlan Plan() =>
        Method.Nests ? new NestedColumns(Method.Reads, Rules).Plan(Row) : ColumnPlanner.Plan(Row, Method.Reads, Rules, nests: false);
}

/// <summary>A call that needs a mapping between its rows and columns, for the generator and the analyzers alike.</summary>
internal sealed record ColumnCall(InvocationExpressionSyntax Syntax, SemanticModel Model, IMethodSymbol Called, ColumnMethod Method)
{
    private const string Spark = "SafeTasks.SparkTableExtensions";

    private static readonly ColumnMethod Sql = new(Spark, "Sql", "ReadTableDefinition", Reads: true, Nests: true);
    private static readonly ColumnMethod SqlTable = new(Spark, "SqlTable", "WriteTableDefinition", Reads: false, Nests: true);

    private static readonly ColumnMethod[] Methods =
    [
        new("SafeTasks.CsvExtensions", "ReadCsv", "ReadCsvDefinition", Reads: true),
        new("SafeTasks.CsvExtensions", "WriteCsvAsync", "WriteCsvDefinition", Reads: false),
        Sql,
        Sql with { Name = "ReadParquet" },
        Sql with { Name = "Read" },
        SqlTable with { Name = "WriteParquetAsync" },
        SqlTable with { Name = "WriteAsync" },
    ];

    private static readonly Dictionary<string, ColumnMethod> ByName = Methods.ToDictionary(method => method.Name);

    public ColumnUse Use => new(Method, Called.TypeArguments[0], Model.Compilation);

    /// <summary>Null unless the call is of <c>Sql</c>.</summary>
    public SqlText? Query { get; } = Method == Sql ? new(Syntax, Model) : null;

    /// <summary>The datasets in its query, in order.</summary>
    public IEnumerable<(SqlHole Hole, ColumnUse Use)> Tables => (Query?.Holes ?? [])
        .Where(hole => hole.Row is not null)
        .Select(hole => (hole, new ColumnUse(SqlTable, hole.Row!, Model.Compilation)));

    public IEnumerable<ColumnUse> Uses => Tables.Select(table => table.Use).Prepend(Use);

    /// <summary>Whether the rows' type is known. If not, it is misspelt or is yet to be generated.</summary>
    public bool IsBound => !(Query?.Holes ?? []).Select(hole => hole.Type).Append(Use.Row)
        .Any(type => type is not null && type.Parts().Any(part => part is IErrorTypeSymbol));

    /// <summary>The name that is called, if one of the methods has it. Only such calls are ever bound.</summary>
    public static SimpleNameSyntax? NameIn(InvocationExpressionSyntax call) =>
        Operators.CalledName(call) is { } name && ByName.TryGetValue(name.Identifier.ValueText, out var method)
        && (name is GenericNameSyntax || !method.Reads) ? name : null;

    /// <summary>Whether the project has a package with a method of the name that is called. Every stream has a <c>WriteAsync</c>.</summary>
    public static bool MayBeAt(InvocationExpressionSyntax call, Compilation compilation) =>
        NameIn(call) is { } name && compilation.GetTypeByMetadataName(ByName[name.Identifier.ValueText].Owner) is not null;

    /// <summary>Null for any other call, and for one that does not compile.</summary>
    public static ColumnCall? At(InvocationExpressionSyntax syntax, SemanticModel model, CancellationToken cancellationToken)
    {
        if (!MayBeAt(syntax, model.Compilation) || model.GetSymbolInfo(syntax, cancellationToken).Symbol is not IMethodSymbol called)
            return null;

        var method = Array.Find(Methods, method => method.Name == called.Name && called.ContainingType.Is(method.Owner));
        var declared = (called.ReducedFrom ?? called).OriginalDefinition;
        return method is null
            ? null
            : new(syntax, model, declared.Construct(called.TypeArguments, called.TypeArgumentNullableAnnotations), method);
    }
}
