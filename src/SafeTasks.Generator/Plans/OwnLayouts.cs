using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans the types that lay out their own memory, so that fields may overlap or leave bytes that no field names.</summary>
internal static class OwnLayouts
{
    /// <summary>Such a struct ships as its bytes, if it holds nothing but numbers.</summary>
    public static TypePlan? Plan(ITypeSymbol type, ShippingRules rules)
    {
        if (type is not INamedTypeSymbol { TypeKind: TypeKind.Struct } named || !IsOwn(named, rules) || !HoldsOnlyNumbers(named, rules))
            return null;

        // Its bytes would carry a hash code along.
        var shipped = rules.StateOf(named).Members.Select(member => MemberRules.Shipped(member, rules));
        var (members, _) = StoredHashes.Plan(named, [.. shipped], rules);
        if (!members.TrueForAll(member => member is { Disposition: Disposition.Ships, Fault: null }))
            return null;

        // The same bytes mean something else under other offsets or types.
        var (size, offsets) = RealFields.LayoutOf(named);
        var fields = rules.StateOf(named).Members
            .Select(member => (Offset: offsets.TryGetValue(member.FieldName!, out var at) ? at : -1, member.Type.Name))
            .Select(field => FormattableString.Invariant($"{field.Offset} {field.Name}"))
            .OrderBy(field => field, StringComparer.Ordinal);
        var name = "Memory." + Identifiers.Hash(FormattableString.Invariant($"{size} {string.Join(" ", fields)}"));
        return new BuiltInPlan(type, name, $"{Hole.Formatters}.MemoryOf<{type}>()");
    }

    /// <summary>Any other ships field by field.</summary>
    public static IEnumerable<Fault> Doubts(INamedTypeSymbol type, ShippingRules rules) => type.SelfAndBases()
        .Where(level => IsOwn(level, rules) && rules.StateOf(type).Members.Count(member => member.Type.IsUnmanagedType) > 1).Take(1)
        .Select(_ => Fault.Doubt(
            "lays out its own memory but ships field by field, so fields that overlap, and bytes outside them, may change",
            rules.Origins.Advice(type, "Move the overlapping fields into a struct of their own, which ships as its bytes.")));

    // The compiler gives a struct without fields the size 1.
    private static bool IsOwn(INamedTypeSymbol type, ShippingRules rules) =>
        type is { SpecialType: SpecialType.None, TypeKind: TypeKind.Class or TypeKind.Struct } && !rules.Origins.IsFramework(type)
        && RealFields.LayoutOf(type) is { Size: > 1 } or { Offsets.Count: > 0 };

    private static bool HoldsOnlyNumbers(ITypeSymbol type, ShippingRules rules)
    {
        if (type is not INamedTypeSymbol { IsUnmanagedType: true } named)
            return false;
        if (type.TypeKind == TypeKind.Enum || rules.Origins.IsFramework(type))
            return BuiltInTypes.Plan(type, rules) is not null;

        return rules.StateOf(named) is { Faults: [] } state && !type.HasAttribute(KnownTypes.MessagePackFormatter)
            && state.Members.All(member => !member.IsIgnored && member.Find(KnownTypes.MessagePackFormatter) is null)
            && state.Members.All(member => HoldsOnlyNumbers(member.Type, rules));
    }
}
