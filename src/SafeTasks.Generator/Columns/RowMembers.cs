using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>The properties and fields of a row that generated code can see, and what can be done with each.</summary>
internal sealed class RowMembers(INamedTypeSymbol type, StateRules rules)
{
    private const string ColumnAttribute = "System.ComponentModel.DataAnnotations.Schema.ColumnAttribute";
    private const string NotMappedAttribute = "System.ComponentModel.DataAnnotations.Schema.NotMappedAttribute";

    /// <summary>In declared order, the base class's first. An override or a new member takes the place of the old.</summary>
    public IEnumerable<ISymbol> All => type.IsTupleType ? type.TupleElements : type.SelfAndBases().Reverse()
        .SelectMany(level => level.GetMembers())
        .Where(member => member is IPropertySymbol { IsIndexer: false } or IFieldSymbol && !member.IsStatic && Reaches(member))
        .GroupBy(member => member.Name, (_, same) => same.Last());

    public IEnumerable<ISymbol> Mapped => All.Where(member => !IsLeftOut(member));

    private IEnumerable<StateMember> State => type.IsTupleType ? [] : rules.StateOf(type).Members;

    public static ITypeSymbol TypeOf(ISymbol member) => (member as IPropertySymbol)?.Type ?? ((IFieldSymbol)member).Type;

    public static string ColumnNameOf(ISymbol member) =>
        Versions(member).Select(version => version.FindAttribute(ColumnAttribute)?.ConstructorArguments)
            .Select(arguments => arguments is [{ Value: string name }] ? name : null)
            .FirstOrDefault(name => name is not null) ?? member.Name;

    public static string? TypeNameOf(ISymbol member) => Versions(member)
        .SelectMany(version => version.FindAttribute(ColumnAttribute)?.NamedArguments ?? [])
        .FirstOrDefault(argument => argument.Key == "TypeName").Value.Value as string;

    public static bool IsLeftOut(ISymbol member) =>
        Versions(member).Any(version => version.HasAttribute(NotMappedAttribute) || version.HasAttribute(KnownTypes.IgnoreMember));

    public bool Reaches(ISymbol? symbol) =>
        symbol is not null && rules.Compilation.IsSymbolAccessibleWithin(symbol, rules.Compilation.Assembly);

    public bool CanGet(ISymbol member) =>
        member is IFieldSymbol || Versions(member).Any(version => Reaches(((IPropertySymbol)version).GetMethod));

    public bool CanSet(ISymbol member) => member is IFieldSymbol field
        ? !field.IsReadOnly
        : Versions(member).Any(version => Reaches(((IPropertySymbol)version).SetMethod));

    /// <summary>Whether it is worked out from other members, and so holds nothing that could be lost.</summary>
    public bool IsComputed(ISymbol member) => member is IPropertySymbol { SetMethod: null }
        && !State.Any(state => state.Name == member.Name || (!Reaches(state.Symbol) && ReturnedBy(member) == state.Name));

    /// <summary>A private value that none of these properties shows. Only source can tell.</summary>
    public StateMember? FindStateHiddenFrom(IEnumerable<ISymbol> shown, bool nests)
    {
        var named = new HashSet<string>(shown.Concat(All.Where(IsLeftOut)).SelectMany(Versions).SelectMany(Declarations)
            .SelectMany(declaration => declaration.DescendantTokens()).Select(token => token.ValueText));
        return State.FirstOrDefault(state => state is { IsInSource: true, IsIgnored: false }
            && !IsLeftOut(state.Symbol)
            && ColumnKinds.Of(state.Type, nests) is not null
            && !named.Contains(state.Name));
    }

    private static IEnumerable<ISymbol> Versions(ISymbol member)
    {
        for (var version = member; version is not null; version = (version as IPropertySymbol)?.OverriddenProperty)
            yield return version;
    }

    private static IEnumerable<SyntaxNode> Declarations(ISymbol? symbol) =>
        symbol?.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax()) ?? [];

    /// <summary>The name that is all there is to a getter.</summary>
    private static string? ReturnedBy(ISymbol property)
    {
        var returned = Declarations(((IPropertySymbol)property).GetMethod).FirstOrDefault() switch
        {
            ArrowExpressionClauseSyntax arrow => arrow.Expression,
            AccessorDeclarationSyntax { ExpressionBody: { } arrow } => arrow.Expression,
            AccessorDeclarationSyntax { Body.Statements: [ReturnStatementSyntax only] } => only.Expression,
            _ => null,
        };
        var name = returned is MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access ? access.Name : returned;
        return (name as IdentifierNameSyntax)?.Identifier.ValueText;
    }
}
