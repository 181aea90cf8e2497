using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Plans interfaces and classes by their <c>[Union]</c> cases.</summary>
internal static class UnionPlanner
{
    /// <summary>The key of a concrete base class that does not list itself.</summary>
    private const int OwnKey = -1;

    public static TypePlan? Plan(INamedTypeSymbol type, ShippingRules rules)
    {
        var attributes = type.GetAttributes().Where(attribute => attribute.AttributeClass.Is(KnownTypes.Union)).ToList();
        if (attributes.Count == 0)
        {
            return !type.IsAbstract ? null : new RefusedPlan(type, new(FaultKind.OpenHierarchy,
                $"is {(type.TypeKind == TypeKind.Interface ? "an interface" : "abstract")}, and nothing says which types may be behind it",
                $"List them with [Union(0, typeof(...))] on {type.Name}, use a concrete type, or take a service as a [Resource].",
                Remedy.Union));
        }

        var plan = new UnionPlan(type);
        var cases = new SortedDictionary<int, INamedTypeSymbol>();
        foreach (var attribute in attributes)
        {
            if (attribute.ConstructorArguments is not [{ Value: int key }, var argument] || argument.Value is IErrorTypeSymbol)
                return new RefusedPlan(type, new(FaultKind.Unknown, "has a [Union] case that the generator cannot see", "Declare it."));

            var subtype = Resolve(argument.Value, type, rules.Compilation);
            var isSubtype = subtype is not null
                && subtype.SelfAndBases().Concat(subtype.AllInterfaces).Any(t => TypeNamer.Key(t) == TypeNamer.Key(type));
            var name = key.ToString(CultureInfo.InvariantCulture);
            if (!isSubtype && subtype is not null && type.IsGenericType && subtype.IsOrInherits(type.DottedName()))
                continue; // A case for other type arguments.

            if (!isSubtype || (type.IsAbstract && subtype.IsSameAs(type)))
                plan.Faults.Add(Open($"has a [Union] case {name} that is not one of its subtypes", "Name a type that derives from it."));
            else if (cases.ContainsKey(key) || cases.Values.Any(subtype.IsSameAs))
                plan.Faults.Add(Open($"repeats the key or the type of [Union] case {name}", "Give each subtype one key of its own."));
            else
                cases[key] = subtype!;
        }

        if (!type.IsAbstract && !cases.Values.Any(type.IsSameAs) && !cases.ContainsKey(OwnKey))
            cases[OwnKey] = type;

        foreach (var pair in cases)
        {
            plan.Keys.Add(pair.Key);
            plan.Edges.Add(pair.Value.IsSameAs(type)
                ? new Edge("", type, Plan: ObjectPlanner.Plan(type, rules, isOwnCase: true))
                : new Edge($"({pair.Value.Name})", pair.Value));
        }

        FormatterSite.Assign(plan, cases.Values, rules);
        return plan;
    }

    private static Fault Open(string problem, string advice) => new(FaultKind.OpenHierarchy, problem, advice);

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
