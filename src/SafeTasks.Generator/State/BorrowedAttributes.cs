using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>MessagePack's attributes usually sit on properties, while the state that ships is in fields. This connects the two.</summary>
internal static class BorrowedAttributes
{
    /// <summary>An override keeps its key and formatter. It is left behind only if it says so itself.</summary>
    public static IEnumerable<AttributeData> FromOverridden(IPropertySymbol property) => property.OverriddenProperty is { } overridden
        ? overridden.GetAttributes().Where(attribute => !IsIgnore(attribute)).Concat(FromOverridden(overridden))
        : [];

    /// <summary>
    /// The attributes of the hand-written properties that return the field. MessagePack-CSharp demands <c>[IgnoreMember]</c> on every
    /// property without a key, also one that shows real state, so that counts only on a settable property that is the one way in.
    /// </summary>
    public static IEnumerable<AttributeData> FromWrappers(IFieldSymbol field)
    {
        var properties = field.ContainingType.GetMembers().OfType<IPropertySymbol>();
        return properties.Where(property => property.IsOverride || !property.GetAttributes().IsEmpty)
            .Where(property => property.Type.IsSameAs(field.Type) && Returns(property, field.Name))
            .SelectMany(property => property.GetAttributes().Concat(FromOverridden(property))
                .Where(attribute => !IsIgnore(attribute) || (property.SetMethod is not null && !HasAnotherWayIn())));

        bool HasAnotherWayIn() => field.DeclaredAccessibility == Accessibility.Public || field.HasAttribute(KnownTypes.Key)
            || properties.Any(other => IsWrittenByMessagePack(other) && Reads(other, field.Name));
    }

    /// <summary>
    /// A property through which MessagePack-CSharp would carry a member that is left behind, such as <c>Ticks</c> for a
    /// <c>When</c>. It has no field of its own, so nothing of it would ship.
    /// </summary>
    public static IPropertySymbol? FindSurrogate(StateMember leftBehind, IEnumerable<StateMember> shipped, StateRules rules) =>
        leftBehind.Owner.GetMembers().OfType<IPropertySymbol>().FirstOrDefault(property =>
            IsCarried(property, rules) && Reads(property, leftBehind.Name) && !shipped.Any(member => Reads(property, member.Name)));

    /// <summary>The same in another assembly: every property that MessagePack carries, and that shows nothing which ships.</summary>
    public static IEnumerable<IPropertySymbol> ForeignSurrogates(INamedTypeSymbol owner, List<StateMember> shipped, StateRules rules) =>
        owner.GetMembers().OfType<IPropertySymbol>()
            .Where(property => property is { IsStatic: false, IsIndexer: false, DeclaredAccessibility: Accessibility.Public })
            .Where(property => IsCarried(property, rules) && !shipped.Any(member => rules.Shows(property, member)));

    public static bool UsesNamesAsKeys(ITypeSymbol type) =>
        type.FindAttribute(KnownTypes.MessagePackObject)?.ConstructorArguments is [{ Value: true }];

    private static bool IsIgnore(AttributeData attribute) => attribute.AttributeClass.Is(KnownTypes.IgnoreMember);

    private static bool IsWrittenByMessagePack(IPropertySymbol property) =>
        property.HasAttribute(KnownTypes.Key)
        || (property.DeclaredAccessibility == Accessibility.Public && !property.HasAttribute(KnownTypes.IgnoreMember)
            && UsesNamesAsKeys(property.ContainingType));

    private static bool IsCarried(IPropertySymbol property, StateRules rules) =>
        IsWrittenByMessagePack(property) && (property.SetMethod is not null || Parameters(property).Any(one => rules.Takes(one, property)));

    private static IEnumerable<IParameterSymbol> Parameters(IPropertySymbol property) =>
        property.ContainingType.InstanceConstructors.SelectMany(constructor => constructor.Parameters);

    private static SyntaxNode? GetterOf(IPropertySymbol property) =>
        property.GetMethod?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();

    private static bool Reads(IPropertySymbol property, string member) =>
        GetterOf(property)?.DescendantNodes().Any(node => node is ExpressionSyntax expression && OwnName(expression) == member
            && (expression.Parent as MemberAccessExpressionSyntax)?.Name != expression) == true;

    private static bool Returns(IPropertySymbol property, string field) => field == OwnName(GetterOf(property) switch
    {
        ArrowExpressionClauseSyntax arrow => arrow.Expression,
        AccessorDeclarationSyntax { ExpressionBody: { } arrow } => arrow.Expression,
        AccessorDeclarationSyntax { Body.Statements: [ReturnStatementSyntax only] } => only.Expression,
        _ => null,
    });

    private static string? OwnName(ExpressionSyntax? expression) => expression switch
    {
        IdentifierNameSyntax name => name.Identifier.ValueText,
        MemberAccessExpressionSyntax { Expression: ThisExpressionSyntax } access => access.Name.Identifier.ValueText,
        _ => null,
    };
}
