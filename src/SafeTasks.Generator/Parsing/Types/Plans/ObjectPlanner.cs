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
        var hierarchy = type.SelfAndBases().Where(HoldsState).ToList();
        var levels = Enumerable.Reverse(hierarchy).Select(level => ReadLevel(plan, level, rules)).ToList();
        var members = levels.SelectMany(level => level).ToList();

        // Only the type's own constructor can run the initializers of members that another assembly leaves behind.
        var opaque = hierarchy.FindAll(level => IsOpaque(level, rules.Origins));
        if (opaque.Count > 0 || members.Exists(member => member is { IsLeftBehind: true, IsInSource: false }))
        {
            (var properties, plan.Constructor) = ForeignState.GuessState(type, opaque, members, rules);
            levels.Add(properties);
        }

        if (type.HasAttribute("System.Runtime.CompilerServices.InlineArrayAttribute"))
            plan.Faults.Add(Loss("is an inline array, of which only the first item is a field", "Ship an ordinary array."));

        plan.LeftBehind.AddRange(levels.SelectMany(level => level).Where(member => member.IsLeftBehind));
        MemberKeys.Assign(plan, levels);
        Complete(plan, rules, isOwnCase);
        if (!rules.Origins.IsForeign(type))
            plan.Constructor ??= ConstructorProof.Choose(plan, rules);
        plan.Faults.AddRange(plan.LeftBehind.Select(member => FaultOfLeftBehind(plan, member, rules)).OfType<Fault>());
        return plan;
    }

    /// <summary>A framework struct whose public fields are all of its state.</summary>
    public static ObjectPlan PlanFields(INamedTypeSymbol type, ShippingRules rules)
    {
        var plan = new ObjectPlan(type);
        MemberKeys.Assign(plan, [ForeignState.Read(type, rules)]);
        Complete(plan, rules, isOwnCase: false);
        return plan;
    }

    /// <summary>Tuples and key-value pairs, which MessagePack-CSharp also writes as arrays of their items.</summary>
    public static ObjectPlan PlanTuple(INamedTypeSymbol type, ShippingRules rules)
    {
        var plan = new ObjectPlan(type);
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

    private static bool HoldsState(INamedTypeSymbol level) =>
        level.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType) && !level.Is("System.EventArgs");

    private static bool IsOpaque(INamedTypeSymbol level, TypeOrigins origins) =>
        origins.IsForeign(level) && !ForeignState.ShowsAllFields(level, origins)
        && (!origins.IsFramework(level) || origins.IsVouchedFor(level))
        && PublishedTypes.HasPrivateState(level, origins) != false && ForeignState.HandWrittenMember(level) is not null;

    private static List<StateMember> ReadLevel(ObjectPlan plan, INamedTypeSymbol level, ShippingRules rules)
    {
        if (rules.Origins.IsForeign(level) || level is IErrorTypeSymbol)
        {
            if (FaultOfForeign(level, plan.Type, rules.Origins) is not { } fault)
                return ForeignState.Read(level, rules);

            var subject = level.IsSameAs(plan.Type) ? "" : $"derives from {TypeNamer.Display(level)}, which ";
            plan.Faults.Add(fault with { Problem = subject + fault.Problem });
            return fault.Kind == FaultKind.MayHideState ? ForeignState.Read(level, rules) : [];
        }

        var members = SourceState.Read(level);
        var generated = members.Where(member => !member.IsLeftBehind && rules.Origins.IsGenerated(member.Symbol));
        plan.Faults.AddRange(generated.Select(member => Loss(
            "is added by another source generator, and generators cannot see each other's output",
            $"Give {plan.Type.Name} a [MessagePackFormatter].", member)));
        return members;
    }

    private static Fault? FaultOfForeign(INamedTypeSymbol level, ITypeSymbol type, TypeOrigins origins)
    {
        if (level is IErrorTypeSymbol)
            return new(FaultKind.Unknown, "the generator cannot see", "Declare it in source.");
        if (ForeignState.IsFSharpUnion(level))
            return Loss("is an F# union", "Give it a formatter with [assembly: MessagePackFormatterFor].");
        if (origins.IsFramework(level) && !origins.IsVouchedFor(level))
        {
            return Loss("keeps its state in private fields of the framework",
                $"Hold the data in a member instead of deriving from {level.Name}, or give {type.Name} a [MessagePackFormatter].");
        }

        var assembly = level.ContainingAssembly.Name;
        var openName = level.Arity > 0 ? $"{level.Name}<{new string(',', level.Arity - 1)}>" : level.Name;
        return PublishedTypes.HasPrivateState(level, origins) switch
        {
            _ when origins.IsVouchedFor(level) || origins.IsVouchedFor(type) => null,
            true when !ForeignState.ShowsAllFields(level, origins) => Loss($"has private state that only {assembly} can see",
                "Wrap it there in a [Shippable] type that is not generic, or expose its state as auto-properties."),
            null when ForeignState.HandWrittenMember(level) is { } member => new(FaultKind.MayHideState,
                $"comes from {assembly}, and its member {member.Name} may use private fields that do not ship",
                $"Mark it [Shippable] there, vouch for it with [assembly: Shippable(typeof({openName}))], or give it a formatter."),
            _ => null,
        };
    }

    private static void Complete(ObjectPlan plan, ShippingRules rules, bool isOwnCase)
    {
        FormatterSite.Assign(plan, plan.Members.Select(member => member.Type), rules, isOwnCase);
        var locals = new NameScope("reader", "writer", "context", "value", "unusedKey");
        foreach (var member in plan.Members.Concat(plan.LeftBehind))
        {
            // Naming a member reaches its field only if no subclass hides or overrides it.
            var subclasses = plan.Type.SelfAndBases().TakeWhile(level => !level.IsSameAs(member.Owner));
            var isNameable = member.FieldName is null || (member.Symbol.CanBeReferencedByName && !member.Symbol.IsDeprecated()
                && subclasses.All(level => level.GetMembers(member.Symbol.Name).IsEmpty));
            bool Reaches(ISymbol? accessor) =>
                isNameable && accessor is not null && !accessor.IsDeprecated() && rules.IsAccessible(accessor, plan.Site.Host, plan.Type);

            var property = member.Symbol as IPropertySymbol;
            member.CanGet = member.HasPlainGetter && Reaches(property is null ? member.Symbol : property.GetMethod);
            member.CanSet = member.HasPlainSetter && Reaches(property is null ? member.Symbol : property.SetMethod);
            member.Local = locals.Take(Identifiers.CamelCase(Identifiers.From(member.Name)));
        }

        plan.Edges.AddRange(plan.Members.Select(member => new Edge("." + member.Name, member.Type, member,
            CustomFormatters.FromAttribute(member.Type, member.Find(KnownTypes.MessagePackFormatter), rules))));
    }

    private static Fault? FaultOfLeftBehind(ObjectPlan plan, StateMember member, ShippingRules rules)
    {
        if (BorrowedAttributes.FindSurrogate(member, plan.Members) is { } surrogate)
        {
            return Loss($"is left behind, and {surrogate.Name}, which stands in for it, has no field to ship",
                $"Remove [IgnoreMember] from {member.Name}, and give it a [MessagePackFormatter] if it needs one.", member);
        }

        if (member.HasInitialValue)
        {
            return plan.Constructor is not null || InitializerPrinter.CanPrint(plan, member, rules) ? null : Loss(
                "is left behind, and its initializer cannot run on the worker: it uses something private or an argument that is not kept",
                "Make what it uses internal, or make the member nullable and fill it on first use.", member);
        }

        var isNonNullable = member.Type.IsReferenceType && member.DeclaredType.NullableAnnotation == NullableAnnotation.NotAnnotated;
        return !isNonNullable || member.Parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: not null } ? null : Loss(
            "is left behind by [IgnoreMember], so it would be null on the worker",
            member.IsInSource ? "Give it an initializer, or make it nullable." : "Make it nullable, or mark its type [Shippable] there.",
            member);
    }

    private static Fault Loss(string problem, string advice, StateMember? member = null) =>
        new(FaultKind.LosesState, problem, advice, Member: member);
}
