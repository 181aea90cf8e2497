using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Turns plans without faults into the shape that is fingerprinted.</summary>
internal sealed class ShapeBuilder(ShippingRules rules)
{
    private readonly Dictionary<TypePlan, Composite> _composites = [];

    /// <summary>The shape of one value on its own, such as a row.</summary>
    public Shape ShapeOf(TypePlan plan)
    {
        var root = new Composite(CompositeKind.Object, "value");
        root.Members.Add(new ShapeMember(0, "value", WireTypeOf(plan)));
        return new Shape(root);
    }

    public WireType WireTypeOf(TypePlan plan)
    {
        if (plan is BuiltInPlan builtIn)
            return builtIn.WireType ?? new WireType(builtIn.WireName, [.. plan.Edges.Select(WireTypeOf)]);
        if (_composites.TryGetValue(plan, out var composite))
            return new WireType(composite);

        var kind = plan switch
        {
            ObjectPlan { IsMap: true } => CompositeKind.Map,
            ObjectPlan => CompositeKind.Object,
            _ => CompositeKind.Union,
        };
        _composites[plan] = composite = new Composite(kind, plan.Type.Name);
        if (plan is ObjectPlan { Instances: var instances })
            composite.Instances.AddRange(instances.Select(instance => instance.WireName).OrderBy(name => name, StringComparer.Ordinal));
        composite.Members.AddRange(plan is ObjectPlan members
            ? members.Written.Select(member => new ShapeMember(
                member.Key, member.WireName, WireTypeOf(member.Edge!).DeclaredAs(member.State.DeclaredType),
                isOptional: LeftBehindMembers.WhenAbsent(member.State, members.Placement, [], rules) is not null))
            : ((UnionPlan)plan).Cases.Select(@case => new ShapeMember(@case.Key, "", WireTypeOf(@case.Edge))));
        return new WireType(composite);
    }

    private WireType WireTypeOf(Edge edge) => WireTypeOf(rules.Follow(edge));
}
