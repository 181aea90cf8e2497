using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Finds the methods with which a class rebuilds the members that it hides from other serializers.</summary>
internal static class OtherCallbacks
{
    private const string OnDeserialized = "System.Runtime.Serialization.OnDeserializedAttribute";

    private static readonly string[] Interfaces =
    [
        "System.Runtime.Serialization.IDeserializationCallback",
        "System.Text.Json.Serialization.IJsonOnDeserialized",
    ];

    /// <summary>In the order in which they run, each with the class or interface that declares it. None unless such a member stays behind.</summary>
    public static List<(INamedTypeSymbol Owner, IMethodSymbol Method)> Of(ObjectPlan plan, ShippingRules rules)
    {
        if (rules.IsFormer || !plan.Type.IsReferenceType || MessagePackProtocol.HasCallbacks(plan)
            || !plan.LeftBehind.Exists(member => member is { IsSetAside: true, IsLock: false }))
        {
            return [];
        }

        List<(INamedTypeSymbol, IMethodSymbol)> marked =
        [
            .. from level in plan.Type.SelfAndBases().OfType<INamedTypeSymbol>().Reverse()
               where !rules.Origins.IsFramework(level)
               from method in (rules.WholeTypes.Of(level) ?? level).GetMembers().OfType<IMethodSymbol>()
               where method is { IsStatic: false, Parameters: [{ Type.Name: "StreamingContext" }] } && method.HasAttribute(OnDeserialized)
               select (level, method),
        ];

        // A class that serves several serializers does the same for each, so one way is enough.
        return marked.Count > 0
            ? marked
            : [.. plan.Type.AllInterfaces.Where(face => Interfaces.Any(face.Is) && !InheritsFromFramework(plan.Type, face, rules)).Take(1)
                .Select(face => (face, face.GetMembers().OfType<IMethodSymbol>().First()))];
    }

    // Dictionary and HashSet have a callback of their own, which restores nothing of their subclasses.
    private static bool InheritsFromFramework(ITypeSymbol type, INamedTypeSymbol face, ShippingRules rules) =>
        type.SelfAndBases().Any(level => rules.Origins.IsFramework(level) && level.AllInterfaces.Any(face.IsSameAs));
}
