using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans a class, struct or record: which fields hold its state, and how to get at them.</summary>
internal static class ObjectPlanner
{
    /// <param name="type">The type.</param>
    /// <param name="rules">The rules of its compilation.</param>
    /// <param name="isOwnCase">Whether the plan is for the members of a class that is also a union.</param>
    /// <param name="isDraft">Whether to leave out what depends on other types' plans. See <see cref="ShippingRules.DraftFor"/>.</param>
    public static ObjectPlan Plan(INamedTypeSymbol type, ShippingRules rules, bool isOwnCase = false, bool isDraft = false)
    {
        var instances = StaticInstances.Of(type, rules);
        var isEnumeration = !isOwnCase && StaticInstances.IsEnumeration(type, instances);
        if (isEnumeration && (isDraft || type.IsAbstract))
            return PlanInstances(type, instances, rules, isDraft);

        var plan = new ObjectPlan(type) { Instances = instances, IsEnumeration = isEnumeration };
        var levels = new TypeState(plan, rules).Read();
        new MemberRules(plan, rules, isDraft).Apply(levels);
        plan.LeftBehind.AddRange(levels.SelectMany(level => level).Where(member => member.IsLeftBehind));
        MessagePackProtocol.AddStandIns(plan, levels, rules);
        MemberKeys.Assign(plan, levels, rules);
        Complete(plan, rules, isOwnCase);
        if (plan.IsDraft)
            return plan;

        plan.Constructor ??= Constructors.Choose(plan, rules);
        plan.Faults.AddRange(plan.LeftBehind.Select(member => LeftBehindMembers.FaultOf(member, plan, rules)).OfType<Fault>());
        CachedHashes.Plan(plan, rules);
        if (!isEnumeration)
            return plan;

        // Its values travel by name, so what its members hold is seldom of any concern.
        plan.Faults.RemoveAll(fault => fault.Kind is FaultKind.MayBeRefused or FaultKind.ShipsHiddenMember);
        return plan.Faults.Count == 0 && plan.Edges.TrueForAll(edge => TypeChecker.FindObstacleInDraft(edge, rules) is null)
            ? plan
            : PlanInstances(type, instances, rules, isDraft: false);
    }

    /// <summary>A framework struct whose public fields are all of its state.</summary>
    public static ObjectPlan PlanFields(INamedTypeSymbol type, ShippingRules rules)
    {
        var plan = new ObjectPlan(type);
        MemberKeys.Assign(plan, [VisibleState.Read(type, rules)], rules);
        Complete(plan, rules, isOwnCase: false);
        return plan;
    }

    /// <summary>Tuples and key-value pairs, which MessagePack-CSharp also writes as arrays of their items.</summary>
    public static ObjectPlan PlanTuple(INamedTypeSymbol type, ShippingRules rules)
    {
        var plan = new ObjectPlan(type) { IsTuple = true };
        for (var index = 0; index < type.Arity; index++)
        {
            var name = (type.Name, index) switch
            {
                ("KeyValuePair", 0) => "Key",
                ("KeyValuePair", _) => "Value",
                (_, 7) => "Rest",
                _ => "Item" + (index + 1).ToString(CultureInfo.InvariantCulture),
            };
            plan.Members.Add(new StateMember(type.GetMembers(name)[0], type, type.TypeArguments[index], fieldName: null)
            {
                DeclaredType = type.TypeParameters[index],
                HasPlainGetter = true,
                Key = index,
                WireName = name,
            });
        }

        Complete(plan, rules, isOwnCase: false);
        var constructor = type.InstanceConstructors.First(candidate => candidate.Parameters.Length == type.Arity);
        plan.Constructor = new(constructor, plan.Members, IsProvenToStore: true);
        return plan;
    }

    /// <summary>An enumeration class whose members cannot ship, and need not: its values travel by name.</summary>
    private static ObjectPlan PlanInstances(INamedTypeSymbol type, List<StaticInstance> instances, ShippingRules rules, bool isDraft)
    {
        var plan = new ObjectPlan(type)
        {
            Instances = instances,
            IsEnumeration = true,
            ShipsOnlyInstances = true,
            IsDraft = isDraft,
        };
        Complete(plan, rules, isOwnCase: false);
        return plan;
    }

    private static void Complete(ObjectPlan plan, ShippingRules rules, bool isOwnCase)
    {
        var restored = plan.LeftBehind.Where(member => !member.IsInSource && LeftBehindMembers.IsCollection(member.Type));
        FormatterSite.Assign(plan, plan.Members.Concat(restored).Select(member => member.Type), rules, isOwnCase);
        var locals = new NameScope("reader", "writer", "context", "value", "unusedKey", "instance", "own");
        foreach (var member in plan.Members.Concat(plan.LeftBehind))
        {
            // Naming a member reaches its field only if no subclass hides or overrides it.
            var subclasses = plan.Type.SelfAndBases().TakeWhile(level => !level.IsSameAs(member.Owner));
            var isNameable = member.FieldName is null || (member.Symbol.CanBeReferencedByName && !member.Symbol.IsDeprecated()
                && subclasses.All(level => level.GetMembers(member.Symbol.Name).IsEmpty));
            bool Reaches(ISymbol? accessor) => isNameable && accessor is not null && !accessor.IsDeprecated()
                && (plan.IsTuple || (!plan.Site.StandIns.AreIn(member.Type) && rules.IsAccessible(accessor, plan.Site.Host, plan.Type)));

            var property = member.Symbol as IPropertySymbol;
            member.CanGet = member.HasPlainGetter && Reaches(property is null ? member.Symbol : property.GetMethod);
            member.CanSet = member.HasPlainSetter && Reaches(property is null ? member.Symbol : property.SetMethod);
            member.Local = locals.Take(Identifiers.CamelCase(Identifiers.From(member.Name)));
        }

        plan.Edges.AddRange(plan.Members.Select(member => member.ToEdge(rules)));
    }
}
