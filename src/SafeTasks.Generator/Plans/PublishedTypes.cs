using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Reads what another assembly's generator said about its <c>[Shippable]</c> types.</summary>
internal static class PublishedTypes
{
    private static readonly ConditionalWeakTable<IAssemblySymbol, ShapeTable> Tables = new();

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules) =>
        Plan(type, PublicState.Published(type, "Formatter"), PublicState.Published(type, "Shape"), rules);

    public static TypePlan? Plan(INamedTypeSymbol type, object? formatter, object? shape, ShippingRules rules)
    {
        if (!rules.Origins.IsForeign(type) || (formatter, shape) is not (INamedTypeSymbol named, string text) || !rules.IsAccessible(named))
            return null;

        try
        {
            return Read(text, type, named).Root.Members is [{ Type: { } only }]
                ? new BuiltInPlan(type, "", $"{named}.Instance") { WireType = only with { IsPublished = true }, IsReady = true }
                : null;
        }
        catch (ShapeFormatException)
        {
            return null;
        }
    }

    // Versions 0.1 and 0.2 gave each type a text with all that it holds, whose names mean something only there.
    private static Shape Read(string text, INamedTypeSymbol type, INamedTypeSymbol formatter)
    {
        if (type.ContainingAssembly.FindAttribute(KnownTypes.PublishedShapes)?.ConstructorArguments is [{ Value: string table }])
            return Tables.GetValue(type.ContainingAssembly, _ => new(table)).Resolve(text);

        var shape = ShapeTable.Parse(text);
        foreach (var composite in shape.Walk())
            composite.Id = $"{composite.Label}.{Identifiers.Hash(TypeNames.UniqueKey(formatter) + composite.Id)}";
        return shape;
    }
}
