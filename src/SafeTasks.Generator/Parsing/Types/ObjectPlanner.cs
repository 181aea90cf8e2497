using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Plans a class, struct or record: which fields hold its state, and how to get at them.</summary>
internal static class ObjectPlanner
{
    public static ObjectPlan Plan(INamedTypeSymbol type, ShippingRules rules, bool isOwnCase = false)
    {
        var plan = new ObjectPlan(type);
        var levels = type.SelfAndBases().Reverse().Where(HoldsState).Select(level => ReadLevel(plan, level, rules)).ToList();
        var members = levels.SelectMany(level => level).ToList();
        if (rules.Origins.IsForeign(type) && !type.IsValueType && type.SelfAndBases().Where(HoldsState).Any(level => ForeignState.HandWrittenMember(level) is not null))
        {
            var known = members.Count;
            plan.Constructor = ForeignState.AddComputedProperties(type, members, rules);
            levels.Add([.. members.Skip(known)]);
        }

        if (type.HasAttribute("System.Runtime.CompilerServices.InlineArrayAttribute"))
            plan.Faults.Add(new(FaultKind.LosesState, "is an inline array, of which only the first item is a field", "Ship an ordinary array."));

        plan.LeftBehind.AddRange(members.Where(member => member.IsLeftBehind));
        MemberKeys.Assign(plan, levels);
        Complete(plan, rules, isOwnCase);
        if (!rules.Origins.IsForeign(type))
            plan.Constructor = ConstructorProof.Choose(plan, rules);
        plan.Faults.AddRange(plan.LeftBehind.Select(member => SurpriseNull(plan, member, rules)).OfType<Fault>());
        return plan;
    }

    /// <summary>Tuples and key-value pairs, which MessagePack-CSharp also writes as arrays of their items.</summary>
    public static ObjectPlan PlanTuple(INamedTypeSymbol type, ShippingRules rules)
    {
        var plan = new ObjectPlan(type);
        foreach (var (item, index) in type.TypeArguments.Select((item, index) => (item, index)))
        {
            var name = type.Name == "KeyValuePair" ? (index == 0 ? "Key" : "Value") : index == 7 ? "Rest" : "Item" + (index + 1).ToString(CultureInfo.InvariantCulture);
            plan.Members.Add(new StateMember(type.GetMembers(name)[0], type, item, fieldName: null)
            {
                DeclaredType = type.TypeParameters[index],
                HasPlainGetter = true,
                Key = index,
                WireName = name,
            });
        }

        Complete(plan, rules, isOwnCase: false);
        plan.Constructor = new(type.InstanceConstructors.First(constructor => constructor.Parameters.Length == type.Arity), plan.Members, IsProvenToStore: true);
        return plan;
    }

    private static bool HoldsState(INamedTypeSymbol level) =>
        level.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType) && !level.Is("System.EventArgs");

    private static List<StateMember> ReadLevel(ObjectPlan plan, INamedTypeSymbol level, ShippingRules rules)
    {
        var origins = rules.Origins;
        var subject = level.IsSameAs(plan.Type) ? "" : $"derives from {TypeNamer.Display(level)}, which ";
        if (level is IErrorTypeSymbol)
        {
            plan.Faults.Add(new(FaultKind.Unknown, subject + "the generator cannot see", "Declare it in source."));
            return [];
        }

        if (!origins.IsForeign(level))
        {
            var members = SourceState.Read(level);
            plan.Faults.AddRange(members.Where(member => !member.IsLeftBehind && origins.IsGenerated(member.Symbol)).Select(member => new Fault(FaultKind.LosesState,
                "is added by another source generator, and generators cannot see each other's output", $"Give {plan.Type.Name} a [MessagePackFormatter].", Member: member)));
            return members;
        }

        var isVouchedFor = origins.IsVouchedFor(level) || origins.IsVouchedFor(plan.Type);
        var hasPrivateState = PublishedTypes.HasPrivateState(level, origins);
        if (origins.IsFramework(level) && !origins.IsVouchedFor(level))
        {
            plan.Faults.Add(new(FaultKind.LosesState, subject + "keeps its state in private fields of the framework",
                $"Hold the data in a member instead of deriving from {level.Name}, or give {plan.Type.Name} a [MessagePackFormatter]."));
            return [];
        }

        if (hasPrivateState == true && !isVouchedFor)
        {
            plan.Faults.Add(new(FaultKind.LosesState, subject + $"has private state that only {level.ContainingAssembly.Name} can see",
                "Wrap it there in a [Shippable] type that is not generic, or expose its state as auto-properties."));
        }
        else if (hasPrivateState is null && !isVouchedFor && ForeignState.HandWrittenMember(level) is { } member)
        {
            plan.Faults.Add(new(FaultKind.MayHideState, subject + $"comes from {level.ContainingAssembly.Name}, and its member {member.Name} may use private fields that do not ship",
                $"Mark it [Shippable] there, vouch for it with [assembly: Shippable(typeof({level.Name}{(level.Arity > 0 ? $"<{new string(',', level.Arity - 1)}>" : "")}))], or give it a formatter."));
        }

        return ForeignState.Read(level, rules);
    }

    private static void Complete(ObjectPlan plan, ShippingRules rules, bool isOwnCase)
    {
        FormatterSite.Assign(plan, plan.Members.Select(member => member.Type), rules, isOwnCase);
        var locals = new NameScope("reader", "writer", "context", "value", "unusedKey");
        foreach (var member in plan.Members.Concat(plan.LeftBehind))
        {
            // Naming a member reaches its field only if no subclass hides or overrides it.
            var isNameable = member.Symbol.CanBeReferencedByName && !IsDeprecated(member.Symbol)
                && plan.Type.SelfAndBases().TakeWhile(level => !level.IsSameAs(member.Owner)).All(level => level.GetMembers(member.Symbol.Name).IsEmpty);
            bool Reaches(ISymbol? accessor) => (isNameable || member.FieldName is null) && accessor is not null && rules.IsAccessible(accessor, plan.Site.Host, plan.Type);

            var property = member.Symbol as IPropertySymbol;
            member.CanGet = member.HasPlainGetter && Reaches(property is null ? member.Symbol : property.GetMethod);
            member.CanSet = member.HasPlainSetter && Reaches(property is null ? member.Symbol : property.SetMethod);
            member.Local = locals.Take(Identifiers.CamelCase(Identifiers.From(member.Name)));
        }

        plan.Edges.AddRange(plan.Members.Select(member =>
            new Edge("." + member.Name, member.Type, member, CustomFormatters.FromAttribute(member.Type, member.Find(KnownTypes.MessagePackFormatter), rules))));
    }

    private static bool IsDeprecated(ISymbol member) =>
        member.HasAttribute("System.ObsoleteAttribute") || member.HasAttribute("System.Diagnostics.CodeAnalysis.ExperimentalAttribute");

    private static Fault? SurpriseNull(ObjectPlan plan, StateMember member, ShippingRules rules)
    {
        if (member.HasInitialValue)
        {
            return plan.Constructor is not null || InitializerPrinter.Print(plan, member, new TypeNamer(), rules) is not null ? null : new(FaultKind.LosesState,
                "is left behind, and its initializer cannot run on the worker: it uses something private, and no constructor only stores its arguments",
                "Make the member nullable and fill it on first use.", Member: member);
        }

        var isNonNullable = member.Type.IsReferenceType && member.DeclaredType.NullableAnnotation == NullableAnnotation.NotAnnotated;
        return !isNonNullable || member.Parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: not null } ? null : new(FaultKind.LosesState,
            "is left behind by [IgnoreMember], so it would be null on the worker", "Give it an initializer, or make it nullable.", Member: member);
    }
}
