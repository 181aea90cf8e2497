using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans a value that cannot ship, so that it still does while it is null or empty.</summary>
internal static class VacantPlans
{
    /// <summary>A collection keeps its own plan, and so its type and comparer. Only its items are refused.</summary>
    public static TypePlan For(Edge edge, string reason, ShippingRules rules)
    {
        if (rules.FollowDraft(edge) is BuiltInPlan { Edges.Count: > 0, WireType: null, Adapter: null } container
            && edge.Type.IsStorable())
        {
            return new BuiltInPlan(container.Type, container.WireName, container.Formatter, container.Edges.Select(inner =>
                TypeChecker.FindObstacleInDraft(inner, rules) is null ? inner : inner with { Plan = For(inner, reason, rules) }));
        }

        // A pointer is read by reflection, as an object that is never null.
        var type = edge.Type.IsStorable() ? edge.Type : rules.Compilation.ObjectType;
        var canMakeEmpty = type.IsReferenceType && type.IsOrInherits("System.Collections.IEnumerable")
            && type is INamedTypeSymbol { IsAbstract: false } named && !StateMember.RequiredOf(type).Any()
            && named.InstanceConstructors.Any(constructor => constructor.Parameters.IsEmpty && rules.IsAccessible(constructor));
        var maker = canMakeEmpty ? ", () => new()" : "";
        return new BuiltInPlan(type, WireType.Vacant, $"{Hole.Formatters}.Vacant<{type}>({StringLiteral.Of(reason)}{maker})");
    }

    public static bool IsVacant(TypePlan plan) => plan is BuiltInPlan { WireName: WireType.Vacant };
}
