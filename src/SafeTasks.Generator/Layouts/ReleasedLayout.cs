using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Layouts;

/// <summary>Some values, such as a task's captures, as a released version laid them out.</summary>
/// <param name="Rules">The rules of that version.</param>
/// <param name="Plans">One for each value. Null for one that it would have refused, and that so has been added since.</param>
/// <param name="Shape">The shape of them all.</param>
internal sealed record ReleasedLayout(ReleasedRules Rules, IReadOnlyList<TypePlan?> Plans, Shape Shape)
{
    public string Hash { get; } = ShapeFingerprint.HashOf(Shape.WithoutSubtypes());

    /// <summary>One for each version that planned any of the values otherwise, newest first.</summary>
    public static IEnumerable<ReleasedLayout> Of(List<(TypePlan Plan, ITypeSymbol Declared)> now, Shape current, ShippingRules rules) =>
        from released in ReleasedRules.Before(rules)
        where now.Any(value => released.Differs(value.Plan)) && now.All(value => TypeChecker.FindObstacle(value.Plan, rules) is null)
        select Under(released, now, current);

    private static ReleasedLayout Under(ReleasedRules released, List<(TypePlan Plan, ITypeSymbol Declared)> now, Shape current)
    {
        var plans = now.Select(value => released.Differs(value.Plan) ? released.PlanFor(value.Plan.Type) : value.Plan)
            .Select(then => TypeChecker.FindObstacle(then, released) is null ? then : null).ToList();
        var root = new Composite(CompositeKind.Object, current.Root.Label);
        root.Members.AddRange(current.Root.Members.Select((member, index) => plans[index] is { } plan
            ? new ShapeMember(member.Key, member.Name, released.Shapes.WireTypeOf(plan).DeclaredAs(now[index].Declared), member.IsOptional)
            : member));
        return new(released, plans, new(root));
    }
}
