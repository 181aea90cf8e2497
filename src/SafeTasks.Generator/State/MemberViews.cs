using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Finds the hand-written properties that show a field, by what their getters do.</summary>
internal static class MemberViews
{
    public static IPropertySymbol? WrapperOf(StateMember member, StateRules rules) => PropertiesBeside(member)
        .Where(property => property.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected)
        .FirstOrDefault(property => property.Type.IsSameAs(member.Type) && Returns(property, member, rules));

    public static IEnumerable<IPropertySymbol> Of(StateMember member, StateRules rules) =>
        member.Privacy == Privacy.None && member.Symbol is not IFieldSymbol ? [] : PropertiesBeside(member)
            .Where(property => !property.GetAttributes().IsEmpty && Reads(property, member, rules));

    public static bool Reads(IPropertySymbol property, StateMember member, StateRules rules)
    {
        if (rules.Code.Of(property.ContainingType).Find(property.GetMethod)?.Body is not { } getter)
            return false;
        return getter.Loads(member.Field)
            || (member.Symbol is IPropertySymbol { GetMethod: { } own } && getter.Calls.Any(call => call.Member == MemberName.Of(own)));
    }

    private static bool Returns(IPropertySymbol property, StateMember member, StateRules rules) =>
        rules.Code.Of(member.Owner).Returns(property.GetMethod, member.Field);

    // An IDE shows a sibling project's private members, and a build does not. Both must give the same result.
    private static IEnumerable<IPropertySymbol> PropertiesBeside(StateMember member) => member.Owner.GetMembers().OfType<IPropertySymbol>()
        .Where(property => !property.IsStatic && !property.IsIndexer && property.Name != member.Symbol.Name)
        .Where(property => member.IsInSource || property.DeclaredAccessibility is not (Accessibility.Private or Accessibility.Internal));
}
