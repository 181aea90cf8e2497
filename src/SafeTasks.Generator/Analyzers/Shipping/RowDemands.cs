using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>What a call needs of a type.</summary>
/// <param name="Type">The rows, or the key.</param>
/// <param name="IsKey">Whether it needs value equality rather than to ship.</param>
/// <param name="Calls">The chain of calls that ends at the operator.</param>
internal sealed record RowDemand(ITypeSymbol Type, bool IsKey, string Calls);

/// <summary>Finds what a call needs of its type arguments: directly for an operator, through its body for a generic helper.</summary>
internal sealed class RowDemands(Compilation compilation)
{
    private readonly ConcurrentDictionary<IMethodSymbol, RowDemand[]> _helpers = new(SymbolEqualityComparer.Default);

    public IEnumerable<RowDemand> Of(IMethodSymbol called) => Of(called, calling: []);

    private static IEnumerable<RowDemand>? OfOperator(IMethodSymbol called) => called switch
    {
        { Name: "Parallelize", TypeArguments: [var row] } when called.ContainingType.IsOrInherits(KnownTypes.Engine) =>
            [new(row, false, called.Name)],

        // Anonymous rows are reported where they are made: at Parallelize, or as SAFE105 at a lambda.
        _ when called.ContainingType.Parts().Concat(called.ReturnType.Parts()).Any(part => part.IsAnonymousType)
            && called.ContainingAssembly.Name == KnownTypes.RuntimeAssembly => null,
        { Name: "RunAsync" or "AggregateAsync", ReturnType: INamedTypeSymbol { TypeArguments: [var result and not IDynamicTypeSymbol] } }
            when called.IsOperator() => [new(result, false, called.Name)],
        { Name: "CollectAsync" or "ToAsyncEnumerable" or "TakeAsync" or "ReduceAsync" } when called.ReceiverType().Is(KnownTypes.Dataset) =>
            [new(called.ContainingType.TypeArguments[0], false, called.Name)],
        { Name: "ReduceByKey", TypeArguments: [var key, ..], ReturnType: INamedTypeSymbol { TypeArguments: [var pair] } }
            when called.IsOperator() =>
            [new(pair, false, called.Name), new(key, true, called.Name)],
        _ => null,
    };

    private static bool MentionsEngine(ITypeSymbol type) =>
        type.Parts().Any(part => part.Is(KnownTypes.Dataset) || part.SelfAndBases().Any(level => level.Is(KnownTypes.Engine)));

    private IEnumerable<RowDemand> Of(IMethodSymbol called, List<IMethodSymbol> calling)
    {
        if (!called.IsGenericMethod && called.ContainingType is not { IsGenericType: true })
            return [];
        if (OfOperator(called) is { } direct)
            return direct;

        var helper = called.OriginalDefinition;
        if (helper.DeclaringSyntaxReferences.IsEmpty || calling.Any(helper.IsSameAs))
            return [];

        // A summary made in the middle of a recursion lacks the calls back into it, so only outermost ones are kept.
        if (!_helpers.TryGetValue(helper, out var demands))
        {
            demands = Summarise(helper, [.. calling, helper]);
            if (calling.Count == 0 || demands.Length > 0 || !CouldUseEngine(helper))
                _helpers[helper] = demands;
        }

        return demands.Select(demand => new RowDemand(Substitute(demand.Type, called), demand.IsKey, $"{called.Name} -> {demand.Calls}"));
    }

    private RowDemand[] Summarise(IMethodSymbol helper, List<IMethodSymbol> calling)
    {
        const int DeepestChain = 8;
        var syntax = (helper.PartialImplementationPart ?? helper).DeclaringSyntaxReferences[0].GetSyntax();
        if (calling.Count > DeepestChain || !compilation.ContainsSyntaxTree(syntax.SyntaxTree) || !CouldUseEngine(helper))
            return [];

#pragma warning disable RS1030 // A helper's body is in another tree, and is bound once.
        var body = compilation.GetSemanticModel(syntax.SyntaxTree).GetOperation(syntax);
#pragma warning restore RS1030
        return
        [
            .. body.Descendants().OfType<IInvocationOperation>().SelectMany(call => Of(call.TargetMethod, calling))
                .Where(demand => demand.Type.Parts().Any(part => part is ITypeParameterSymbol))
                .GroupBy(demand => (demand.Type.ToDisplayString(), demand.IsKey)).Select(same => same.First()),
        ];
    }

    // Binding the body of every generic method would cost every project; one that has no engine or dataset at hand is skipped.
    private static bool CouldUseEngine(IMethodSymbol helper) =>
        helper.MethodKind == MethodKind.LocalFunction
        || helper.Parameters.Select(parameter => parameter.Type).Append(helper.ReturnType).Any(MentionsEngine)
        || helper.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(field => MentionsEngine(field.Type))
        || helper.DeclaringSyntaxReferences[0].GetSyntax().DescendantTokens().Any(token => token.Text == "Parallelize");

    private ITypeSymbol Substitute(ITypeSymbol type, IMethodSymbol called) => type.Substitute(compilation, parameter =>
        parameter.DeclaringMethod.IsSameAs(called.OriginalDefinition) ? called.TypeArguments[parameter.Ordinal]
        : called.Containers().Find(level => level.OriginalDefinition.IsSameAs(parameter.DeclaringType))
            ?.TypeArguments[parameter.Ordinal] ?? parameter);
}
