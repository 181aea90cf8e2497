using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans interfaces and classes by their <c>[Union]</c> cases, or by the subtypes that they list for other serializers.</summary>
internal static class UnionPlanner
{
    /// <summary>The key of a concrete base class that does not list itself.</summary>
    private const int OwnKey = -1;

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules)
    {
        var faults = new List<Fault>();
        var subtypes = SubtypesOf(type, faults, rules);
        if (subtypes is null)
            return new RefusedPlan(type, new(FaultKind.Unknown, "has a [Union] case that the generator cannot see", "Declare it."));
        if (!IsUnion(type, subtypes))
            return !IsOnlyBase(type, rules) ? null : rules.Subtypes?.Plan((ChoiceDraft)rules.DraftFor(type)) ?? RefuseOpen(type);

        List<UnionCase> cases = [.. subtypes.Select(pair => new UnionCase(pair.Key, CaseOf(pair.Value)))];
        return new UnionPlan(type, Placement.Of(type, subtypes.Values, rules), cases, faults);

        Edge CaseOf(INamedTypeSymbol subtype)
        {
            if (subtype.IsSameAs(type))
                return new("", type, Plan: ObjectPlanner.Plan(type, rules, isOwnCase: true));
            if (!IsLenient(type) || TypeChecker.FindObstacleInDraft(EdgeTo(subtype), rules) is not { } obstacle)
                return EdgeTo(subtype);

            var reason = obstacle.Describe(subtype.Name);
            faults.Add(Fault.Doubt($"lists the subtype {subtype.Name}, whose values are refused", reason));
            return EdgeTo(subtype) with { Plan = VacantPlans.For(EdgeTo(subtype), reason, rules) };
        }
    }

    /// <summary>The draft of a union or an object, or null if its plan depends on no other.</summary>
    public static TypePlan? Draft(INamedTypeSymbol type, ShippingRules rules)
    {
        var faults = new List<Fault>();
        var subtypes = SubtypesOf(type, faults, rules);
        if (subtypes is null)
            return null;
        if (!IsUnion(type, subtypes))
            return IsOnlyBase(type, rules) ? rules.Subtypes?.Draft(type) : ObjectPlanner.Draft(type, rules);
        if (type.IsAbstract)
            return null;

        var own = ObjectPlanner.Draft(type, rules, isOwnCase: true) ?? (TypePlan)ObjectPlanner.Plan(type, rules, isOwnCase: true);
        var others = IsLenient(type) ? [] : subtypes.Values.Where(subtype => !subtype.IsSameAs(type)).Select(EdgeTo);
        return new DraftPlan(type, [new("", type, Plan: own), .. others], faults, Placement.Of(type, subtypes.Values, rules));
    }

    private static Edge EdgeTo(INamedTypeSymbol subtype) => new($"({subtype.Name})", subtype) { IsExact = true };

    private static bool IsOnlyBase(INamedTypeSymbol type, ShippingRules rules) =>
        type.IsAbstract && !StaticInstances.IsEnumeration(type, rules.InstancesOf(type));

    private static bool IsUnion(INamedTypeSymbol type, SortedDictionary<int, INamedTypeSymbol> subtypes) =>
        subtypes.Count > 0 || type.HasAttribute(KnownTypes.Union);

    // The class alone may be all that is ever sent, so a subtype that was listed for another purpose does not stop it.
    private static bool IsLenient(INamedTypeSymbol type) => !type.IsAbstract && !type.HasAttribute(KnownTypes.Union);

    /// <summary>With a concrete class itself, if it has any. Null if a case does not bind.</summary>
    private static SortedDictionary<int, INamedTypeSymbol>? SubtypesOf(INamedTypeSymbol type, List<Fault> faults, ShippingRules rules)
    {
        var cases = type.HasAttribute(KnownTypes.Union) ? ReadUnion(type, faults, rules) : rules.ListedSubtypesOf(type);
        if (cases is not null && IsUnion(type, cases) && !type.IsAbstract && !cases.Values.Any(type.IsSameAs) && !cases.ContainsKey(OwnKey))
            cases[OwnKey] = type;
        return cases;
    }

    private static RefusedPlan RefuseOpen(INamedTypeSymbol type) => new(type, new(FaultKind.OpenHierarchy,
        $"is {(type.TypeKind == TypeKind.Interface ? "an interface" : "abstract")}, and nothing says which types may be behind it",
        "Use a concrete type."));

    private static SortedDictionary<int, INamedTypeSymbol>? ReadUnion(INamedTypeSymbol type, List<Fault> faults, ShippingRules rules)
    {
        void Report(string problem, string edit) => faults.Add(new(FaultKind.OpenHierarchy, problem, rules.Origins.Advice(type, edit)));

        var cases = new SortedDictionary<int, INamedTypeSymbol>();
        foreach (var attribute in type.GetAttributes().Where(attribute => attribute.AttributeClass.Is(KnownTypes.Union)))
        {
            if (attribute.ConstructorArguments is not [{ Value: int key }, var argument] || argument.Value is IErrorTypeSymbol)
                return null;

            var subtype = Resolve(argument.Value, type, rules.Compilation);
            var isSubtype = subtype is not null
                && subtype.SelfAndBases().Concat(subtype.AllInterfaces).Any(t => TypeNames.Key(t) == TypeNames.Key(type));
            var name = key.ToString(CultureInfo.InvariantCulture);
            if (!isSubtype && subtype is not null && type.IsGenericType && subtype.IsOrInherits(type.DottedName()))
                continue; // A case for other type arguments.

            if (!isSubtype || (type.IsAbstract && subtype.IsSameAs(type)))
                Report($"has a [Union] case {name} that is not one of its subtypes", "Name a type that derives from it.");
            else if (cases.ContainsKey(key) || cases.Values.Any(subtype.IsSameAs))
                Report($"repeats the key or the type of [Union] case {name}", "Give each subtype one key of its own.");
            else
                cases[key] = subtype!;
        }

        return cases;
    }

    private static INamedTypeSymbol? Resolve(object? argument, INamedTypeSymbol union, Compilation compilation)
    {
        var type = argument is string name ? compilation.GetTypeByMetadataName(name.Split(',')[0].Trim()) : argument as INamedTypeSymbol;
        if (type is not { IsUnboundGenericType: true })
            return type;

        // An open case takes the union's own type arguments: typeof(Ok<>), or typeof(Result<>.Ok).
        if (type.Arity == 0)
            return union.GetTypeMembers(type.Name, 0).FirstOrDefault();
        return type.Arity == union.Arity ? type.OriginalDefinition.Construct([.. union.TypeArguments]) : null;
    }
}
