using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Says what a value in one method is computed from, by following its local variables back to what was put in them.</summary>
internal sealed class MethodBody
{
    private readonly Dictionary<SyntaxNode, IOperation> _bySyntax = [];
    private readonly Dictionary<ISymbol, List<IOperation>> _sources = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<IOperation, List<IOperation>> _expansions = [];
    private readonly Dictionary<IOperation, List<string>> _inputs = [];
    private readonly Dictionary<(SyntaxNode, IOperation), bool> _feeds = [];

    public MethodBody(IEnumerable<IOperation> roots)
    {
        Operations = [.. roots.SelectMany(root => root.Evaluated())];
        LocalFunctions = [.. Operations.OfType<ILocalFunctionOperation>()];
        Returns = [.. Operations.OfType<IReturnOperation>()];
        foreach (var operation in Operations)
        {
            if (!operation.IsImplicit)
                _bySyntax[operation.Syntax] = operation;
            if (Definition(operation) is not ({ } variable, { } source))
                continue;
            if (!_sources.TryGetValue(variable, out var known))
                _sources[variable] = known = [];
            known.Add(source);
        }
    }

    public IReadOnlyList<IOperation> Operations { get; }

    public IReadOnlyList<ILocalFunctionOperation> LocalFunctions { get; }

    public IReadOnlyList<IReturnOperation> Returns { get; }

    /// <summary>The parameter or <c>this</c> that the value is, with the members taken from it: <c>order.Customer</c>.</summary>
    public static string? InputNamedBy(IOperation? value) => value?.WithoutConversions() switch
    {
        IParameterReferenceOperation use when use.Parameter.IsOfPrimaryConstructor() => $"this.{use.Parameter.Name}",
        IParameterReferenceOperation use => use.Parameter.Name,
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => "this",
        IPropertyReferenceOperation { Property.IsIndexer: true } or IMethodReferenceOperation => null,
        IMemberReferenceOperation use when InputNamedBy(use.Instance) is { } owner => $"{owner}.{use.Member.Name}",
        _ => null,
    };

    public IOperation? At(SyntaxNode site) => _bySyntax.TryGetValue(site, out var operation) ? operation : null;

    /// <summary>What may have been put in the variable before the position, in order.</summary>
    public IEnumerable<IOperation> SourcesOf(ISymbol variable, int position) => _sources.TryGetValue(variable, out var all)
        ? all.Where(source => variable is IMethodSymbol || source.Syntax.SpanStart < position)
        : [];

    /// <summary>The operation, and the code that fills the variables and is the local functions that it uses.</summary>
    public IReadOnlyList<IOperation> Expand(IOperation operation)
    {
        if (_expansions.TryGetValue(operation, out var parts))
            return parts;

        parts = [operation];
        var seen = new HashSet<IOperation>(parts);
        for (var i = 0; i < parts.Count; i++)
        {
            foreach (var use in parts[i].Evaluated())
            {
                if (((use as IInvocationOperation)?.TargetMethod.OriginalDefinition ?? use.Referenced()) is { } variable)
                    parts.AddRange(SourcesOf(variable, use.Syntax.SpanStart).Where(seen.Add));
            }
        }

        return _expansions[operation] = parts;
    }

    /// <summary>Whether the code at the site has a part in the operation's value.</summary>
    public bool Feeds(SyntaxNode site, IOperation operation) => _feeds.TryGetValue((site, operation), out var known)
        ? known
        : _feeds[(site, operation)] = Expand(operation).Any(part => part.Contains(site));

    /// <summary>The parameters that the value is computed from, each with the members that are taken from it.</summary>
    public IReadOnlyList<string> InputsOf(IOperation operation) => _inputs.TryGetValue(operation, out var known)
        ? known
        : _inputs[operation] = [.. Expand(operation).SelectMany(InputsNamedIn).Distinct()];

    private static IEnumerable<string> InputsNamedIn(IOperation part) =>
        from use in part.Evaluated()
        where use is IInstanceReferenceOperation || (use is IParameterReferenceOperation given && IsInput(given.Parameter, part))
        let name = InputNamedBy(use.Ancestors().TakeWhile(owner => InputNamedBy(owner) is not null).LastOrDefault() ?? use)
        where name is not null
        select name;

    // A factory, a token or a connection says how a value is got, and not which. A function within the value gets its own from the value.
    private static bool IsInput(IParameterSymbol parameter, IOperation value) =>
        parameter.Type.TypeKind != TypeKind.Delegate
        && parameter.GetRole() is not (ParameterRole.CancellationToken or ParameterRole.Resource)
        && !parameter.DeclaringSyntaxReferences.Any(r => r.SyntaxTree == value.Syntax.SyntaxTree && value.Syntax.Span.Contains(r.Span));

    private static (ISymbol? Variable, IOperation? Source) Definition(IOperation operation) => operation switch
    {
        IVariableDeclaratorOperation local =>
            (local.Symbol, local.GetVariableInitializer()?.Value ?? (local.Parent as IForEachLoopOperation)?.Collection),
        ILocalFunctionOperation function => (function.Symbol, function),
        ILocalReferenceOperation use => (use.Local, WhatFills(use)),
        IParameterReferenceOperation { Parameter.RefKind: RefKind.Out } use => (use.Parameter, WhatFills(use)),
        IPatternOperation pattern =>
            (pattern.DeclaredByPattern(), pattern.Ancestors().OfType<IIsPatternOperation>().FirstOrDefault()?.Value),
        _ => default,
    };

    private static IOperation? WhatFills(IOperation variable) => variable.Parent switch
    {
        IDeclarationExpressionOperation or ITupleOperation => WhatFills(variable.Parent),
        IMemberReferenceOperation part when part.Instance == variable => WhatFills(part),
        IArrayElementReferenceOperation part when part.ArrayReference == variable => WhatFills(part),
        IAssignmentOperation assignment when assignment.Target == variable => assignment.Value,
        IForEachLoopOperation loop when loop.LoopControlVariable == variable => loop.Collection,
        IArgumentOperation { Parameter.RefKind: RefKind.Out or RefKind.Ref, Parent: var call } => call,
        IInvocationOperation { Parent: IExpressionStatementOperation } call => call,
        _ => null,
    };
}
