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
        var member => new(
            (member is IMethodSymbol { MethodKind: MethodKind.Constructor } ? member.ContainingType : member).Name,
            $"{member.GetDocumentationCommentId()}, {member.ContainingAssembly?.Name}"),
    };

    /// <summary>The closure of a declared task, which the generator cannot see yet.</summary>
    public static NeedOwner ClosureOf(IMethodSymbol task)
    {
        var name = ParsedTask.ClosureNameOf(task);
        var arity = task.Arity == 0 ? "" : FormattableString.Invariant($"`{task.Arity}");
        return new(name, TypeSpelling.Word($"{RuntimeNames.Of(task.ContainingType)}+{name}{arity}", task.ContainingAssembly));
    }

    /// <summary>The needs that follow from a use of a closure, which is spelt with the type parameters in scope at the node.</summary>
    /// <param name="node">The use.</param>
    /// <param name="model">Its model.</param>
    /// <param name="closure">The spelling.</param>
    /// <param name="kind">How the node needs it.</param>
    /// <param name="grows">Whether an owner has led here, and would get its closure back larger.</param>
    public static IEnumerable<TaskNeed> At(
        SyntaxNode node, SemanticModel model, string closure, NeedKind kind, Func<NeedOwner, bool>? grows = null)
    {
        if (!TypeSpelling.IsOpen(closure))
            return [new(NeedOwner.None, closure, kind)];

        // An initializer runs whether or not its property is named.
        var around = node.Ancestors()
            .Where(scope => scope is LocalFunctionStatementSyntax or BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax
                or TypeDeclarationSyntax or DelegateDeclarationSyntax)
            .Where(scope => (scope as PropertyDeclarationSyntax)?.Initializer?.Span.Contains(node.Span) != true)
            .Select(scope => model.GetDeclaredSymbol(scope));
        if (around.FirstOrDefault(symbol => symbol is not null && IsOwner(symbol, closure)) is not { } owner)
            return [];

        var names = NamesOf(owner, node).Select(name => new TaskNeed(name, closure, kind));
        if (owner is INamedTypeSymbol or IMethodSymbol { MethodKind: MethodKind.LocalFunction })
            return names;

        // A member that can be called without its name leaves its needs to its type. One that has type parameters of its own cannot,
        // nor can one that makes its type with longer arguments, as a fluent interface does. Those leave them to their bases.
        var (type, doubt) = (Of(owner.ContainingType), kind == NeedKind.Certain ? NeedKind.Possible : kind);
        var bases = BaseMember.Of(owner, model.Compilation).ToList();
        if (owner is IMethodSymbol { IsGenericMethod: true } || (bases.Count > 0 && grows?.Invoke(type) == true))
        {
            return names.Concat(
                from found in bases
                from arguments in found.Arguments(model.Compilation)
                let spelt = TypeSpelling.Replace(closure, arguments)
                where spelt is not null
                select new TaskNeed(Of(found.Member), spelt, doubt));
        }

        return bases.Count > 0 || IsImplied(owner) ? names.Append(new(type, closure, doubt)) : names;
    }

    // What every object runs is its type's need.
    private static bool IsOwner(ISymbol symbol, string closure) => (symbol as IMethodSymbol)?.MethodKind switch
    {
        MethodKind.LocalFunction => TypeSpelling.Reaches(closure, symbol.ContainingSymbol.AllTypeArguments().Count),
        MethodKind.Constructor => symbol.ContainingType.InstanceConstructors.Length > 1,
        MethodKind.StaticConstructor or MethodKind.Destructor => false,
        _ => true,
    };

    private static bool IsImplied(ISymbol member) =>
        Patterns.Contains(member.Name) || member is IEventSymbol || !member.CanBeReferencedByName;

    private static IEnumerable<NeedOwner> NamesOf(ISymbol owner, SyntaxNode node) => owner switch
    {
        IMethodSymbol method when method.IsTask() => [Of(method), ClosureOf(method)],

        // The member of an extension block is also a static method beside the block.
        { ContainingSymbol: INamedTypeSymbol { Name: "", ContainingType: { } outer } } =>
        [
            Of(owner),
            .. outer.GetMembers().OfType<IMethodSymbol>().Where(method => method.DeclaringSyntaxReferences
                .Any(declared => declared.SyntaxTree == node.SyntaxTree && declared.Span.Contains(node.Span))).Select(Of),
        ],
        _ => [Of(owner)],
    };
}
