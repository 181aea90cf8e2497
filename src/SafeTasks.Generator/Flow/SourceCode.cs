using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Flow;

/// <summary>The code that the user wrote in one compilation. "Code" is a method, or a field or property for its initializer.</summary>
internal sealed class SourceCode(Compilation compilation)
{
    private readonly ConcurrentDictionary<SyntaxTree, SemanticModel> _models = new();
    private readonly ConcurrentDictionary<SyntaxTree, bool> _generated = new();

    public Compilation Compilation => compilation;

    public IEnumerable<SyntaxTree> Trees => compilation.SyntaxTrees.Where(tree => !IsGenerated(tree));

    /// <summary>The one symbol that stands for all instances of a generic member and both halves of a partial one.</summary>
    public static ISymbol Canonical(ISymbol symbol) => symbol.OriginalDefinition switch
    {
        IMethodSymbol method => (method.ReducedFrom ?? method) is var plain ? plain.PartialImplementationPart ?? plain : method,
        IPropertySymbol property => property.PartialImplementationPart ?? property,
        IFieldSymbol { AssociatedSymbol: IPropertySymbol property } => property.PartialImplementationPart ?? property,
        var other => other,
    };

    public static bool HasInitializer(ISymbol member) =>
        member.DeclaringSyntaxReferences.Any(r => InitializerOf(r.GetSyntax()) is not null);

    public static bool IsEmptyArray(ISymbol member) =>
        member.ValueType() is IArrayTypeSymbol
        && member.DeclaringSyntaxReferences.Any(reference => InitializerOf(reference.GetSyntax())?.Value
            is CollectionExpressionSyntax { Elements: [] } or InitializerExpressionSyntax { Expressions: [] }
            or ArrayCreationExpressionSyntax { Initializer.Expressions: [] }
            or ArrayCreationExpressionSyntax { Type.RankSpecifiers: [{ Sizes: [LiteralExpressionSyntax { Token.Value: 0 }] }, ..] }
            or InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(Array.Empty) } });

    public IOperation? OperationAt(SyntaxNode node) => ModelOf(node.SyntaxTree).GetOperation(node);

    public SemanticModel ModelOf(SyntaxTree tree) => _models.GetOrAdd(tree, t => compilation.GetSemanticModel(t));

    /// <summary>Whether the user wrote the symbol. Other generators' output is treated as a library: nobody can fix a line of it.</summary>
    public bool Declares(ISymbol symbol) =>
        SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, compilation.Assembly)
        && Canonical(symbol).Locations is [{ SourceTree: { } tree }, ..]
        && !IsGenerated(tree);

    public bool HasBody(IMethodSymbol? method) => method is not null && Declares(method)
        && (method.MethodKind == MethodKind.Constructor || Canonical(method).DeclaringSyntaxReferences.Any(r => HasBody(r.GetSyntax())));

    /// <summary>The member of an extension block that a call in static form, such as <c>Lists.Put(list, x)</c>, runs.</summary>
    public IMethodSymbol? ExtensionMemberBehind(IMethodSymbol method) =>
        method is { IsStatic: true, MethodKind: MethodKind.Ordinary, ContainingType.IsStatic: true }
        && Declares(method)
        && method.DeclaringSyntaxReferences is [var reference]
        && reference.GetSyntax() is var declaration
        && declaration.FirstAncestorOrSelf<TypeDeclarationSyntax>() is not ClassDeclarationSyntax
        && ModelOf(declaration.SyntaxTree).GetDeclaredSymbol(declaration) is IMethodSymbol member
        && !member.ContainingType.IsStatic
            ? member
            : null;

    /// <summary>The operations that run, in order: a constructor starts with its type's initializers.</summary>
    public IReadOnlyList<IOperation> BodiesOf(ISymbol code, CancellationToken cancellationToken)
    {
        var nodes = code.DeclaringSyntaxReferences.Select(r => r.GetSyntax(cancellationToken)).ToList();
        if (code is not IMethodSymbol)
            nodes = [.. nodes.Select(InitializerOf).OfType<SyntaxNode>()];
        else if (code is IMethodSymbol { MethodKind: MethodKind.Constructor } && !nodes.Any(CallsOtherConstructor))
            nodes.InsertRange(0, InstanceInitializers(code.ContainingType, cancellationToken));

        return [.. nodes.Select(node => ModelOf(node.SyntaxTree).GetOperation(node, cancellationToken)).OfType<IOperation>()];
    }

    /// <summary>The code that a member declaration holds.</summary>
    public IEnumerable<ISymbol> CodeIn(SyntaxNode declaration, CancellationToken cancellationToken)
    {
        var symbol = ModelOf(declaration.SyntaxTree).GetDeclaredSymbol(declaration, cancellationToken);
        ISymbol?[] parts = symbol switch
        {
            IPropertySymbol property => [property, property.GetMethod, property.SetMethod],
            IEventSymbol @event => [@event, @event.AddMethod, @event.RemoveMethod],
            _ => [symbol],
        };
        return parts.OfType<ISymbol>().Where(part => part is IMethodSymbol method ? HasBody(method) : HasInitializer(part))
            .Select(Canonical);
    }

    private static IEnumerable<SyntaxNode> InstanceInitializers(INamedTypeSymbol type, CancellationToken cancellationToken) =>
        type.GetMembers().Where(member => member is { IsStatic: false } and (IFieldSymbol or IPropertySymbol))
            .SelectMany(member => member.DeclaringSyntaxReferences)
            .Select(r => InitializerOf(r.GetSyntax(cancellationToken)))
            .OfType<SyntaxNode>();

    private static bool CallsOtherConstructor(SyntaxNode node) =>
        node is ConstructorDeclarationSyntax constructor && constructor.Initializer.IsKind(SyntaxKind.ThisConstructorInitializer);

    private static EqualsValueClauseSyntax? InitializerOf(SyntaxNode declaration) => declaration switch
    {
        VariableDeclaratorSyntax field => field.Initializer,
        PropertyDeclarationSyntax property => property.Initializer,
        _ => null,
    };

    private static bool HasBody(SyntaxNode declaration) => declaration
        is BaseMethodDeclarationSyntax { Body: not null } or BaseMethodDeclarationSyntax { ExpressionBody: not null }
        or AccessorDeclarationSyntax { Body: not null } or AccessorDeclarationSyntax { ExpressionBody: not null }
        or ArrowExpressionClauseSyntax or CompilationUnitSyntax;

    private bool IsGenerated(SyntaxTree tree) => _generated.GetOrAdd(tree, static t =>
        t.FilePath.EndsWith(".g.cs", StringComparison.OrdinalIgnoreCase)
        || t.GetRoot().GetLeadingTrivia().Any(trivia => trivia.ToString().Contains("<auto-generated")));
}
