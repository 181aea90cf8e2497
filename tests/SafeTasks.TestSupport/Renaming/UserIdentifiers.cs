using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.TestSupport;

/// <summary>Finds the tokens of a program whose spelling its author was free to choose.</summary>
/// <param name="assemblies">The names of the author's assemblies.</param>
internal sealed partial class UserIdentifiers(HashSet<string> assemblies)
{
    private static readonly HashSet<string> Patterns =
    [
        "GetEnumerator", "GetAsyncEnumerator", "MoveNext", "MoveNextAsync", "Current", "Deconstruct", "GetAwaiter", "IsCompleted",
        "GetResult", "GetPinnableReference", "AppendLiteral", "AppendFormatted", "PrintMembers", "EqualityContract", "Main",
    ];

    /// <summary>The names that an attribute gives as text, alone or in a logger's template.</summary>
    public static IEnumerable<string> NamedInAttributes(SyntaxNode root) => root.DescendantNodes().OfType<AttributeArgumentSyntax>()
        .Select(argument => argument.Expression).OfType<LiteralExpressionSyntax>()
        .SelectMany(literal => NameInText().Matches(literal.Token.ValueText)).Select(name => name.Value);

    /// <summary>Null unless the token is the name of one of the author's symbols, and the language does not bind that name.</summary>
    public ISymbol? SymbolAt(SyntaxToken token, SemanticModel model)
    {
        var symbol = token.Parent switch
        {
            IdentifierNameSyntax { IsVar: true } => null,
            IdentifierNameSyntax { Parent: NameEqualsSyntax { Parent: UsingDirectiveSyntax alias } } => model.GetDeclaredSymbol(alias),
            SimpleNameSyntax name => (name is IdentifierNameSyntax simple ? model.GetAliasInfo(simple) : null)
                ?? model.GetSymbolInfo(name).Symbol ?? model.GetSymbolInfo(name).CandidateSymbols.FirstOrDefault(),
            var declaration => model.GetDeclaredSymbol(declaration!),
        };
        return symbol switch
        {
            IMethodSymbol { MethodKind: MethodKind.Constructor or MethodKind.StaticConstructor or MethodKind.Destructor } =>
                IsFree(symbol.ContainingType, model) ? symbol.ContainingType : null,
            IMethodSymbol { ExplicitInterfaceImplementations: [var declared] } => IsFree(declared, model) ? declared : null,
            IPropertySymbol { ExplicitInterfaceImplementations: [var declared] } => IsFree(declared, model) ? declared : null,
            IEventSymbol { ExplicitInterfaceImplementations: [var declared] } => IsFree(declared, model) ? declared : null,
            IFieldSymbol { ContainingType.IsTupleType: true } or IPropertySymbol { ContainingType.IsAnonymousType: true } =>
                InferredFrom(symbol, model),
            _ => symbol is not null && IsFree(symbol, model) ? symbol : null,
        };
    }

    [GeneratedRegex(@"^\w+$|(?<={)\w+")]
    private static partial Regex NameInText();

    private static bool IsPattern(ISymbol member) => member is IMethodSymbol or IPropertySymbol && member.Name switch
    {
        "Add" => member.IsStatic ? member is IMethodSymbol { IsExtensionMethod: true }
            : member.ContainingType.AllInterfaces.Any(face => face.SpecialType == SpecialType.System_Collections_IEnumerable),
        "Count" or "Length" or "Slice" => !member.ContainingType.GetMembers(WellKnownMemberNames.Indexer).IsEmpty,
        "Dispose" or "DisposeAsync" => member.ContainingType.IsRefLikeType,
        var name => Patterns.Contains(name),
    };

    // In (order.Id, 1).Id, the element is called whatever the property is.
    private ISymbol? InferredFrom(ISymbol element, SemanticModel model)
    {
        if (element.Locations is not [{ SourceTree: { } tree } at, ..] || !model.Compilation.ContainsSyntaxTree(tree))
            return null;

        var token = tree.GetRoot().FindToken(at.SourceSpan.End - 1);
        return token.ValueText == element.Name && token.Parent is SimpleNameSyntax { Parent: not (NameColonSyntax or NameEqualsSyntax) }
            ? SymbolAt(token, model.Compilation.GetSemanticModel(tree))
            : null;
    }

    private bool IsFree(ISymbol symbol, SemanticModel model) => symbol switch
    {
        INamespaceSymbol space => (model.Compilation.GetCompilationNamespace(space) ?? space).ConstituentNamespaces.All(IsAuthors)
            && !space.IsGlobalNamespace,
        IAliasSymbol alias => alias.Name != "global",
        IRangeVariableSymbol => true,
        IParameterSymbol { ContainingSymbol: IMethodSymbol { AssociatedSymbol: IPropertySymbol indexer } } =>
            symbol.Name != "value" && IsAuthors(indexer),
        IDiscardSymbol or IErrorTypeSymbol or { IsImplicitlyDeclared: true } or { Name: "_" } => false,

        // MessagePack looks for a formatter's only instance under this name.
        { Name: "Instance", ContainingType: { } type } when type.AllInterfaces.Any(face => face.Name == "IMessagePackFormatter") => false,

        // The tests call Test.Run by name.
        { Name: "Test" } and INamedTypeSymbol or { Name: "Run", ContainingType.Name: "Test" } => false,
        _ => IsAuthors(symbol) && !IsPattern(symbol) && Inherited(symbol).All(IsAuthors),
    };

    private bool IsAuthors(ISymbol symbol) => assemblies.Contains(symbol.ContainingAssembly?.Name ?? "");

    /// <summary>The members that this one overrides, hides or implements.</summary>
    private static IEnumerable<ISymbol> Inherited(ISymbol member)
    {
        if (member is not (IMethodSymbol { MethodKind: MethodKind.Ordinary } or IPropertySymbol or IEventSymbol))
            yield break;

        var type = member.ContainingType;
        for (var level = type.BaseType; level is not null; level = level.BaseType)
        {
            foreach (var inherited in level.GetMembers(member.Name))
                yield return inherited;
        }

        foreach (var declared in type.AllInterfaces.SelectMany(face => face.GetMembers(member.Name)))
            yield return declared;
    }
}
