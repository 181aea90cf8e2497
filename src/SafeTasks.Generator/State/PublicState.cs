using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>
/// Takes the properties that can be set, or that a constructor takes, for a class's private state. It serves a type whose fields
/// cannot be read, and for which the user vouches that this is all.
/// </summary>
internal static class PublicState
{
    /// <summary>Whether the class may have state that the compiler does not show.</summary>
    public static bool IsOpaque(INamedTypeSymbol level, TypeOrigins origins) =>
        origins.IsForeign(level) && !VisibleState.ShowsAllFields(level, origins)
        && (!origins.IsFramework(level) || origins.IsVouchedFor(level))
        && Published(level, "HasPrivateState") is not false && VisibleState.HandWrittenMembers(level).Any();

    /// <summary>What the generator of the type's own assembly said about it, if it is <c>[Shippable]</c> there.</summary>
    public static object? Published(INamedTypeSymbol type, string argument) =>
        TypeOrigins.AssemblyAttribute(type.ContainingAssembly, KnownTypes.PublishedType, type)?.NamedArguments
            .FirstOrDefault(named => named.Key == argument).Value.Value;

    /// <summary>The properties of the <paramref name="opaque"/> classes of a hierarchy, and the constructor.</summary>
    public static (List<StateMember> Properties, ConstructorCall? Constructor) Read(
        INamedTypeSymbol type, IEnumerable<INamedTypeSymbol> opaque, List<StateMember> known, StateRules rules)
    {
        bool CanCall(IMethodSymbol? method) => method is not null && rules.CanUse(method);

        var computed = opaque.SelectMany(level => level.GetMembers()).OfType<IPropertySymbol>()
            .Where(property => !property.IsStatic && !property.IsIndexer && !property.IsDeprecated() && CanCall(property.GetMethod))
            .GroupBy(property => property.Name).Select(overrides => overrides.First())
            .Where(property => known.All(member => member.Name != property.Name))
            .Select(property => VisibleState.FromProperty(property, fieldName: null)).ToList();
        var call = type.InstanceConstructors.Where(CanCall).Select(constructor => Match(constructor, [.. known, .. computed], rules))
            .OfType<ConstructorCall>()
            .OrderByDescending(candidate => candidate.Arguments.Count(NeedsConstructor))
            .ThenBy(candidate => candidate.Arguments.Count)
            .FirstOrDefault();
        return (computed.FindAll(member => call?.Arguments.Contains(member) == true || CanSet((IPropertySymbol)member.Symbol)), call);

        static bool NeedsConstructor(StateMember member) => member is { FieldName: null, Symbol: IPropertySymbol { SetMethod: null } };

        bool CanSet(IPropertySymbol property) => CanCall(property.SetMethod) && (call is not null || !property.SetMethod!.IsInitOnly);
    }

    public static ConstructorCall? Match(IMethodSymbol constructor, IReadOnlyList<StateMember> members, StateRules rules) =>
        ConstructorCall.Match(constructor, parameter =>
            members.FirstOrDefault(member => rules.IsTakenAs(member, parameter.Name) && parameter.Type.IsSameAs(member.Type)));
}
