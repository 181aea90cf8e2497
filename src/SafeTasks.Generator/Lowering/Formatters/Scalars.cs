using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Finds the members that need no formatter, because the runtime's reader and writer have a method for their type.</summary>
internal static class Scalars
{
    public static ScalarModel? Of(TypePlan plan, ShippingRules rules, TypeNamer namer)
    {
        if (plan is not BuiltInPlan { WireName: WireType.Nullable, Edges: [var inner] })
            return OfPlain(plan, rules, namer);

        // The writer takes a nullable as a bool?, a long? or a double?, and would change these two on the way.
        return OfPlain(rules.Follow(inner), rules, namer) is { Name: not (nameof(Single) or nameof(UInt64)) } scalar
            ? scalar with { NullableType = namer.Plain(plan.Type) }
            : null;
    }

    private static ScalarModel? OfPlain(TypePlan plan, ShippingRules rules, TypeNamer namer) => plan switch
    {
        BuiltInPlan { IsReady: true, WireType: null } builtIn when IsScalar(plan.Type) && builtIn.WireName == plan.Type.Name =>
            new ScalarModel(plan.Type.Name),
        BuiltInPlan { WireType.Composite.Kind: CompositeKind.Enum, Type: INamedTypeSymbol { EnumUnderlyingType: { } integer } }
            when namer.StandIn is null && rules.IsAccessible(plan.Type) =>
            new ScalarModel(integer.Name) { Enum = (namer.Plain(plan.Type), namer.Plain(integer)) },
        _ => null,
    };

    private static bool IsScalar(ITypeSymbol type) =>
        type.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String and not SpecialType.System_Decimal;
}
