using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>The code that the user wrote in one compilation. "Code" is a method, or a field or property for its initializer.</summary>
internal sealed class SourceCode(Compilation compilation)
{
    private readonly ConcurrentDictionary<SyntaxTree, SemanticModel> _models = new();
    private readonly ConcurrentDictionary<SyntaxTree, bool> _generated = new();
    private readonly Lazy<WholeTypes> _wholeTypes = new(() => new(compilation));

    private ILookup<string, SyntaxNode>? _mentions;
    private Dispatch? _dispatch;

    public Compilation Compilation => compilation;

    /// <summary>Whether other projects can call this one.</summary>
    public bool IsLibrary => compilation.Options.OutputKind == OutputKind.DynamicallyLinkedLibrary;

    public Dispatch Dispatch => _dispatch ??= new(this);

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

    public bool IsEmptyArray(ISymbol member) =>
        member.ValueType() is IArrayTypeSymbol && InitialValueOf(member)?.IsEmptyCollection() == true;

    /// <summary>The type with its private members, also if it is another assembly's. Null if only its surface is at hand.</summary>
    public INamedTypeSymbol? Whole(INamedTypeSymbol type) => _wholeTypes.Value.Of(type);

    /// <summary>The code in which the name occurs.</summary>
    public IEnumerable<ISymbol> CodeMentioning(string name, CancellationToken cancellationToken) =>
        LazyInitializer.EnsureInitialized(ref _mentions, () => NameIndex.Build(Trees))![name]
            .SelectMany(declaration => CodeIn(declaration, cancellationToken));

    public IEnumerable<IOperation> ReferencesTo(ISymbol member, CancellationToken cancellationToken) =>
        from code in CodeMentioning(member.Name, cancellationToken)
        from body in BodiesOf(code, cancellationToken)
        from use in body.Evaluated()
        where use is IMemberReferenceOperation reference && Canonical(reference.Member).IsSameAs(Canonical(member))
        select use;

    /// <summary>The value after the <c>=</c> in the declaration of one of the project's fields or properties.</summary>
    public IOperation? InitialValueOf(ISymbol member) =>
        member is not IMethodSymbol && Declares(member) && BodiesOf(Canonical(member), default) is [ISymbolInitializerOperation initializer]
            ? initializer.Value.WithoutConversions()
            : null;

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
    private IEnumerable<ISymbol> CodeIn(SyntaxNode declaration, CancellationToken cancellationToken)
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

    public bool IsGenerated(SyntaxTree tree) => _generated.GetOrAdd(tree, static t =>
        t.FilePath.EndsWith(".g.cs", StringComparison.OrdinalIgnoreCase)
        || t.GetRoot().GetLeadingTrivia().Any(trivia => trivia.ToString().Contains("<auto-generated")));
}
