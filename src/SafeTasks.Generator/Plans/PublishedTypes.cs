using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Reads what another assembly's generator said about its <c>[Shippable]</c> types.</summary>
internal static class PublishedTypes
{
    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules) =>
        Plan(type, PublicState.Published(type, "Formatter"), PublicState.Published(type, "Shape"), rules);

    public static TypePlan? Plan(INamedTypeSymbol type, object? formatter, object? shape, ShippingRules rules)
    {
        if (!rules.Origins.IsForeign(type) || (formatter, shape) is not (INamedTypeSymbol named, string text) || !rules.IsAccessible(named))
            return null;

        try
        {
            return ShapeText.Parse(text).Root.Members is [var only]
                ? new BuiltInPlan(type, "", $"{named}.Instance") { WireType = only.Type, IsReady = true }
                : null;
        }
        catch (ShapeFormatException)
        {
            return null;
        }
    }
}
