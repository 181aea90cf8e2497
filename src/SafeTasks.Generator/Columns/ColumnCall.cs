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
internal sealed record ColumnMethod(string Owner, string Name, string Definition, bool Reads);

/// <summary>A call that needs a mapping between its rows and columns, for the generator and the analyzers alike.</summary>
internal sealed record ColumnCall(InvocationExpressionSyntax Syntax, SemanticModel Model, IMethodSymbol Called, ColumnMethod Method)
{
    private static readonly ColumnMethod[] Methods =
    [
        new("SafeTasks.CsvExtensions", "ReadCsv", "ReadCsvDefinition", Reads: true),
        new("SafeTasks.CsvExtensions", "WriteCsvAsync", "WriteCsvDefinition", Reads: false),
    ];

    public ITypeSymbol Row => Called.TypeArguments[0];

    public ShippingRules Rules => ShippingRules.For(Model.Compilation);

    /// <summary>Whether the rows' type is known. If not, it is misspelt or is yet to be generated.</summary>
    public bool IsBound => !Row.Parts().Any(part => part is IErrorTypeSymbol);

    /// <summary>The name that is called, if one of the methods has it. Only such calls are ever bound.</summary>
    public static SimpleNameSyntax? NameIn(InvocationExpressionSyntax call) =>
        Operators.CalledName(call) is { } name && Methods.Any(method => method.Name == name.Identifier.ValueText) ? name : null;

    /// <summary>Null for any other call, and for one that does not compile.</summary>
    public static ColumnCall? At(InvocationExpressionSyntax syntax, SemanticModel model, CancellationToken cancellationToken)
    {
        if (NameIn(syntax) is null || model.GetSymbolInfo(syntax, cancellationToken).Symbol is not IMethodSymbol called)
            return null;

        var method = Array.Find(Methods, method => method.Name == called.Name && called.ContainingType.Is(method.Owner));
        var declared = (called.ReducedFrom ?? called).OriginalDefinition;
        return method is null
            ? null
            : new(syntax, model, declared.Construct(called.TypeArguments, called.TypeArgumentNullableAnnotations), method);
    }

    public ColumnPlan Plan() => ColumnPlanner.Plan(Row, Method.Reads, Rules);
}
