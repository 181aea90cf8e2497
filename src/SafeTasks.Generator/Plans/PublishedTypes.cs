using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Reads what another assembly's generator said about its <c>[Shippable]</c> types.</summary>
internal static class PublishedTypes
{
    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules)
    {
        var hasFormer = Argument(type, rules.Origins, "FormerShape") is string;
        var version = hasFormer && rules.IsFormer ? "Former" : "";
        if (Argument(type, rules.Origins, version + "Formatter") is not INamedTypeSymbol formatter || !rules.IsAccessible(formatter)
            || Argument(type, rules.Origins, version + "Shape") is not string shape)
        {
            return null;
        }

        try
        {
            return ShapeText.Parse(shape).Root.Members is [var only]
                ? new BuiltInPlan(type, "", (namer, _) => $"{namer.Plain(formatter)}.Instance")
                {
                    WireType = only.Type,
                    IsReady = true,
                    DiffersFromFormer = hasFormer,
                }
                : null;
        }
        catch (ShapeFormatException)
        {
            return null;
        }
    }

    /// <summary>Null if the type's assembly did not say.</summary>
    public static bool? HasPrivateState(INamedTypeSymbol type, TypeOrigins origins) =>
        Argument(type, origins, "HasPrivateState") as bool?;

    private static object? Argument(INamedTypeSymbol type, TypeOrigins origins, string name) => origins.IsForeign(type)
        ? TypeOrigins.AssemblyAttribute(type.ContainingAssembly, KnownTypes.PublishedType, type)?.NamedArguments
            .FirstOrDefault(argument => argument.Key == name).Value.Value
        : null;
}
