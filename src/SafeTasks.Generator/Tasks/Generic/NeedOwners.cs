using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Generic;

/// <summary>Decides whose need it is when generic code uses a generic task: that of whatever must be named for the code to run.</summary>
internal static class NeedOwners
{
    // The compiler calls these where no source names them.
    private static readonly HashSet<string> Patterns =
    [
        "Add", "Current", "Deconstruct", "Dispose", "DisposeAsync", "GetAsyncEnumerator", "GetAwaiter", "GetEnumerator", "GetResult",
        "MoveNext", "MoveNextAsync", "Slice", "Where",
    ];

    /// <summary>The owner that a symbol is, whatever its type arguments.</summary>
    public static NeedOwner Of(ISymbol symbol) => ((symbol as IMethodSymbol)?.ReducedFrom ?? symbol).OriginalDefinition switch
    {
        INamedTypeSymbol type => new(type.Name, TypeSpelling.Word(RuntimeNames.Of(type), type.ContainingAssembly)),
        IMethodSymbol { MethodKind: MethodKind.LocalFunction, Locations: [var at, ..] } local =>
            new(local.Name, FormattableString.Invariant($"{Of(local.ContainingType).Key} at {at.SourceSpan.Start}")),
        var member => new(member.Name, $"{member.GetDocumentationCommentId()}, {member.ContainingAssembly?.Name}"),
    };

    /// <summary>The closure of a declared task, which the generator cannot see yet.</summary>
    public static NeedOwner ClosureOf(IMethodSymbol task)
    {
        var name = ParsedTask.ClosureNameOf(task);
        var arity = task.Arity == 0 ? "" : FormattableString.Invariant($"`{task.Arity}");
        return new(name, TypeSpelling.Word($"{RuntimeNames.Of(task.ContainingType)}+{name}{arity}", task.ContainingAssembly));
    }

    /// <summary>The needs that follow from a use of a closure, which is spelt with the type parameters in scope at the node.</summary>
    public static IEnumerable<TaskNeed> At(SyntaxNode node, SemanticModel model, string closure, NeedKind kind)
    {
        if (!TypeSpelling.IsOpen(closure))
            return [new(NeedOwner.None, closure, kind)];

        var around = node.Ancestors()
            .Where(scope => scope is LocalFunctionStatementSyntax or MethodDeclarationSyntax or PropertyDeclarationSyntax
                or TypeDeclarationSyntax or DelegateDeclarationSyntax)
            .Select(scope => model.GetDeclaredSymbol(scope));
        return around.FirstOrDefault(symbol => symbol is not null && IsOwner(symbol, closure)) switch
        {
            null => [],
            IMethodSymbol method =>
            [
                new(Of(method), closure, kind),
                .. method.IsTask() ? [new TaskNeed(ClosureOf(method), closure, kind)] : Array.Empty<TaskNeed>(),
                .. method.IsGenericMethod ? OfOverridden(method, closure, kind) : [],
            ],
            var owner => [new(Of(owner), closure, kind)],
        };
    }

    // A member that can be called without its name leaves its needs to its type, unless it has type parameters of its own.
    private static bool IsOwner(ISymbol symbol, string closure) => symbol switch
    {
        IMethodSymbol { MethodKind: MethodKind.LocalFunction } local =>
            TypeSpelling.Reaches(closure, local.ContainingSymbol.AllTypeArguments().Count),
        INamedTypeSymbol or IMethodSymbol { IsGenericMethod: true } => true,
        IMethodSymbol method when method.IsTask() => true,
        _ => !symbol.IsOverride && !Patterns.Contains(symbol.Name) && !Implemented(symbol).Any(),
    };

    private static IEnumerable<ISymbol> Implemented(ISymbol member) => member.ContainingType.AllInterfaces
        .SelectMany(contract => contract.GetMembers(member.Name.Split('.')[^1]))
        .Where(declared => member.ContainingType.FindImplementationForInterfaceMember(declared) is { } found && Of(found) == Of(member));

    private static IEnumerable<TaskNeed> OfOverridden(IMethodSymbol method, string closure, NeedKind kind)
    {
        List<IMethodSymbol> levels = [method];
        while (levels[^1].OverriddenMethod is { } overridden)
            levels.Add(overridden);

        foreach (var target in levels.Skip(1).Concat(levels.SelectMany(Implemented).OfType<IMethodSymbol>()))
        {
            // A call through the base shows the class's own type parameters only if they are passed to it, and may not fit a constraint.
            var (passed, declared) = (target.ContainingType.AllTypeArguments(), target.OriginalDefinition.AllTypeArguments());
            List<int?> positions =
            [
                .. method.ContainingType.AllTypeArguments().Select(own =>
                    passed.FindIndex(own.IsSameAs) is >= 0 and var index && ConstraintsOf(own) == ConstraintsOf(declared[index])
                        ? index
                        : (int?)null),
                .. Enumerable.Range(passed.Count, method.Arity),
            ];
            if (TypeSpelling.Renumber(closure, positions) is { } spelt)
                yield return new(Of(target), spelt, kind == NeedKind.Certain ? NeedKind.Possible : kind);
        }
    }

    // A class has at least the constraints of its base, so it has no others if it has as many.
    private static (bool, bool, bool, bool, int) ConstraintsOf(ITypeSymbol type) => type is ITypeParameterSymbol parameter
        ? (parameter.IsReferenceType, parameter.IsValueType, parameter.IsUnmanagedType, parameter.HasConstructorConstraint,
            parameter.ConstraintTypes.Length)
        : default;
}
