using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Turns plans without faults into shapes. Each type's composite is made once, and all shapes share it.</summary>
internal sealed class ShapeBuilder(ShippingRules rules)
{
    private readonly Dictionary<TypePlan, Composite> _composites = [];
    private readonly ConcurrentDictionary<TypePlan, string> _fingerprints = new();

    public static string IdOf(ITypeSymbol type, string variant) =>
        $"{type.Name}.{Identifiers.Hash($"{type.ContainingAssembly?.Name} {TypeNames.UniqueKey(type)} {variant}")}";

    /// <summary>The shape of one value on its own, such as a row.</summary>
    public static Shape Around(WireType value) => new(new(CompositeKind.Object, "value") { Members = { new(0, "value", value) } });

    public Shape ShapeOf(TypePlan plan) => Around(WireTypeOf(plan));

    /// <summary>It covers all that the plan reaches, and many tasks have the same rows.</summary>
    public string FingerprintOf(TypePlan plan) => _fingerprints.GetOrAdd(plan, _ => ShapeFingerprint.HashOf(ShapeOf(plan)));

    public WireType WireTypeOf(TypePlan plan)
    {
        lock (_composites)
        {
            if (plan is OpenPlan open)
                return new(WireType.Open, WireTypeOf(open.Exact), WireTypeOf(open.Subtypes));
            if (plan is BuiltInPlan builtIn)
                return builtIn.WireType ?? new WireType(builtIn.WireName, [.. plan.Edges.Select(WireTypeOf)]);
            return new(_composites.TryGetValue(plan, out var known) ? known : Build((GeneratedPlan)plan));
        }
    }

    private Composite Build(GeneratedPlan plan)
    {
        var kind = plan switch
        {
            ObjectPlan { IsMap: true } => CompositeKind.Map,
            ObjectPlan => CompositeKind.Object,
            _ => CompositeKind.Union,
        };

        // Each assembly plans a type for itself, and so does each version.
        var (owner, variant) = plan is FoundPlan found ? (found.Owner, found.Variant) : (plan.Type, "");
        var id = IdOf(owner, $"{kind}{variant} {plan.Placement.Version} {rules.Compilation.AssemblyName}");
        var composite = _composites[plan] = new Composite(kind, owner.Name) { Id = id };
        if (plan is not ObjectPlan members)
        {
            foreach (var (key, edge, name) in ((UnionPlan)plan).Cases)
                composite.Members.Add(new(key, name, WireTypeOf(edge)));
            return composite;
        }

        composite.Instances.AddRange(members.Instances.Select(instance => instance.WireName).OrderBy(name => name, StringComparer.Ordinal));
        composite.Removed.AddRange(plan.Type.SelfAndBases().SelectMany(level => level.RemovedMembers()));
        foreach (var member in members.Written)
        {
            var absence = AbsentMembers.Of(member, members, rules);
            var type = WireTypeOf(member.Edge!).DeclaredAs(member.State.DeclaredType);
            composite.Members.Add(new(member.Key, member.WireName, type, isOptional: absence is not null)
            {
                DefaultsToZero = absence == Absence.Zero,
            });
        }

        return composite;
    }

    private WireType WireTypeOf(Edge edge) => WireTypeOf(rules.Follow(edge));
}
