using SafeTasks.Generator.Plans;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Turns plans without faults into the shape that is fingerprinted.</summary>
internal sealed class ShapeBuilder(ShippingRules rules)
{
    private readonly Dictionary<TypePlan, Composite> _composites = [];
    private readonly HashSet<GeneratedPlan> _adapters = [];

    /// <summary>The plans met so far that need a generated formatter.</summary>
    public IEnumerable<GeneratedPlan> Generated => _composites.Keys.Cast<GeneratedPlan>().Concat(_adapters);

    /// <summary>The shape of one value on its own, such as a row.</summary>
    public Shape ShapeOf(TypePlan plan)
    {
        var root = new Composite(CompositeKind.Object, "value");
        root.Members.Add(new ShapeMember(0, "value", WireTypeOf(plan)));
        return new Shape(root);
    }

    public WireType WireTypeOf(TypePlan plan)
    {
        if (plan is BuiltInPlan { Adapter: { } adapter })
            _adapters.Add(adapter);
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
        composite.Members.AddRange(plan.Edges.Select((edge, index) => edge.Member is { } member
            ? new ShapeMember(member.Key, member.WireName, WireTypeOf(edge).DeclaredAs(member.DeclaredType),
                isOptional: InitializerPrinter.WhenAbsent((ObjectPlan)plan, member, new(rules.Compilation), rules) is not null)
            : new ShapeMember(((UnionPlan)plan).Keys[index], "", WireTypeOf(edge))));
        return new WireType(composite);
    }

    private WireType WireTypeOf(Edge edge) => WireTypeOf(rules.Follow(edge));
}
