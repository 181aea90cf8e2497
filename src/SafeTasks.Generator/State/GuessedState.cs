using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>
/// Takes the properties that can be set, or that a constructor takes, for a class's private state. SafeTasks 0.1 wrote that, so this
/// opens its bytes. Beyond those, it serves only a type that the user vouches for and whose fields cannot be read.
/// </summary>
internal static class GuessedState
{
    /// <summary>Whether the class may have state that the compiler does not show.</summary>
    public static bool IsOpaque(INamedTypeSymbol level, TypeOrigins origins) =>
        origins.IsForeign(level) && !VisibleState.ShowsAllFields(level, origins)
        && (!origins.IsFramework(level) || origins.IsVouchedFor(level))
        && PublishedTypes.HasPrivateState(level, origins) != false && VisibleState.HandWrittenMembers(level).Any();

    /// <summary>The properties of the <paramref name="opaque"/> classes of a hierarchy, and the constructor.</summary>
    public static (List<StateMember> Properties, ConstructorCall? Constructor) Read(
        INamedTypeSymbol type, IEnumerable<INamedTypeSymbol> opaque, List<StateMember> known, ShippingRules rules)
    {
        bool CanCall(IMethodSymbol? method) => method is not null && rules.IsAccessible(method) && !method.IsDeprecated();

        var computed = opaque.SelectMany(level => level.GetMembers()).OfType<IPropertySymbol>()
            .Where(property => !property.IsStatic && !property.IsIndexer && !property.IsDeprecated() && CanCall(property.GetMethod))
            .GroupBy(property => property.Name).Select(overrides => overrides.First())
            .Where(property => known.All(member => member.Name != property.Name))
            .Select(property => VisibleState.FromProperty(property, fieldName: null)).ToList();
        var call = Constructors.Matching(type, [.. known, .. computed], rules)
            .OrderByDescending(candidate => candidate.Arguments.Count(argument => argument is { FieldName: null, HasPlainSetter: false }))
            .ThenBy(candidate => candidate.Arguments.Count)
            .FirstOrDefault();
        return (computed.FindAll(member => call?.Arguments.Contains(member) == true || CanSet((IPropertySymbol)member.Symbol)), call);

        bool CanSet(IPropertySymbol property) => CanCall(property.SetMethod) && (call is not null || !property.SetMethod!.IsInitOnly);
    }
}
