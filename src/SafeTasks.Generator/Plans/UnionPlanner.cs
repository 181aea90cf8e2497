using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans interfaces and classes by their <c>[Union]</c> cases, or by the subtypes that they list for other serializers.</summary>
internal static class UnionPlanner
{
    /// <summary>The key of a concrete base class that does not list itself.</summary>
    private const int OwnKey = -1;

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules, bool isDraft)
    {
        var plan = new UnionPlan(type);
        var isMarked = type.HasAttribute(KnownTypes.Union);
        var cases = isMarked ? ReadUnion(plan, rules) : rules.IsFormer && !type.IsAbstract ? [] : ListedSubtypes.Of(type);
        if (cases is null)
            return new RefusedPlan(type, new(FaultKind.Unknown, "has a [Union] case that the generator cannot see", "Declare it."));
        if (!isMarked && cases.Count == 0)
        {
            return type.IsAbstract && !StaticInstances.IsEnumeration(type, StaticInstances.Of(type, rules))
                ? RefuseOpen(type, rules)
                : null;
        }

        if (!type.IsAbstract && !cases.Values.Any(type.IsSameAs) && !cases.ContainsKey(OwnKey))
            cases[OwnKey] = type;

        // The class alone may be all that is ever sent, so a subtype that was listed for another purpose does not stop it.
        var isLenient = !isMarked && !type.IsAbstract;
        plan.DiffersFromFormer = isLenient;
        plan.IsDraft = isDraft && !type.IsAbstract;
        foreach (var pair in cases.Where(pair => !isDraft || !isLenient || pair.Value.IsSameAs(type)))
        {
            plan.Keys.Add(pair.Key);
            plan.Edges.Add(pair.Value.IsSameAs(type)
                ? new Edge("", type, Plan: ObjectPlanner.Plan(type, rules, isOwnCase: true, isDraft))
                : CaseOf(pair.Value, plan, isLenient, rules));
        }

        FormatterSite.Assign(plan, cases.Values, rules);
        return plan;
    }

    private static Edge CaseOf(INamedTypeSymbol subtype, UnionPlan plan, bool isLenient, ShippingRules rules)
    {
        var edge = new Edge($"({subtype.Name})", subtype);
        if (!isLenient || TypeChecker.FindObstacleInDraft(edge, rules) is not { } obstacle)
            return edge;

        var reason = obstacle.Describe(subtype.Name);
        plan.Faults.Add(new(FaultKind.MayBeRefused, $"lists the subtype {subtype.Name}, whose values are refused", reason));
        return edge with { Plan = VacantPlans.For(edge, reason, rules) };
    }

    private static RefusedPlan RefuseOpen(INamedTypeSymbol type, ShippingRules rules) => new(type, new(FaultKind.OpenHierarchy,
        $"is {(type.TypeKind == TypeKind.Interface ? "an interface" : "abstract")}, and nothing says which types may be behind it",
        rules.Origins.IsForeign(type)
            ? "Use a concrete type, give it a formatter with [assembly: MessagePackFormatterFor], or take a service as a [Resource]."
            : $"List them with [Union(0, typeof(...))] on {type.Name}, use a concrete type, or take a service as a [Resource].",
        Remedy.Union));

    /// <summary>Null if a case does not bind.</summary>
    private static SortedDictionary<int, INamedTypeSymbol>? ReadUnion(UnionPlan plan, ShippingRules rules)
    {
        var type = (INamedTypeSymbol)plan.Type;
        void Report(string problem, string edit) =>
            plan.Faults.Add(new(FaultKind.OpenHierarchy, problem, rules.Origins.Advice(type, edit)));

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
