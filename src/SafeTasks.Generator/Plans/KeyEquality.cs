using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>A part of a key that is compared by reference.</summary>
/// <param name="Part">For example <c>key.Tags (List&lt;string&gt;)</c>.</param>
/// <param name="IsCertain">False if only some found subtypes have it, since those may never be keys.</param>
internal sealed record KeyFlaw(string Part, bool IsCertain);

/// <summary>Finds the part of a key that is compared by reference, so that two copies of the key would not be equal.</summary>
/// <param name="rules">How types ship.</param>
/// <param name="arrivesAsItself">Types for which a comparison by reference is right.</param>
internal sealed class KeyEquality(ShippingRules rules, Func<ITypeSymbol, bool>? arrivesAsItself = null)
{
    /// <summary>Ends the walk through a type that holds itself with ever longer type arguments.</summary>
    private const int LongestPath = 500;

    private static readonly string[] Windows =
    [
        "System.Memory", "System.ReadOnlyMemory", "System.ArraySegment", "System.Collections.Immutable.ImmutableArray",
        "System.Text.Json.JsonElement",
    ];

    private readonly HashSet<TypePlan> _seen = [];

    private bool SparesSubtypes { get; init; }

    /// <summary>Null if the key has value equality, or cannot ship at all.</summary>
    public static KeyFlaw? FlawOf(ITypeSymbol key, ShippingRules rules)
    {
        if (new KeyEquality(rules).FindReferenceComparison(key, "key") is not { } possible)
            return null;

        var certain = new KeyEquality(rules) { SparesSubtypes = true }.Find(rules.PlanFor(key), "key");
        return new(certain ?? possible, IsCertain: certain is not null);
    }

    /// <summary>The first such part, in whatever subtype. Null if there is none, or if the key cannot ship at all.</summary>
    public string? FindReferenceComparison(ITypeSymbol key, string name) =>
        TypeChecker.FindObstacle(rules.PlanFor(key), rules) is { Fault.IsError: true } ? null : Find(rules.PlanFor(key), name);

    private static IEnumerable<IMethodSymbol> Methods(ITypeSymbol type, string name) => type.SelfAndBases()
        .Where(level => level.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType))
        .SelectMany(level => level.GetMembers(name)).OfType<IMethodSymbol>();

    // The default comparer takes either kind of Equals.
    private static bool DefinesEquality(ITypeSymbol type) =>
        Methods(type, nameof(GetHashCode)).Any(method => method.IsOverride)
        && (Methods(type, nameof(Equals)).Any(method => method.IsOverride)
            || type.AllInterfaces.Any(contract => contract.Is("System.IEquatable") && contract.TypeArguments[0].IsSameAs(type)));

    private static bool IsWrittenByCompiler(ITypeSymbol level) =>
        level.GetMembers(nameof(Equals)) is { IsEmpty: false } methods
        && methods.All(method => method.IsImplicitlyDeclared || method.HasAttribute(KnownTypes.CompilerGenerated));

    private string? Find(TypePlan plan, string path)
    {
        var type = plan.Type;
        if (!_seen.Add(plan) || path.Length > LongestPath || type is ITypeParameterSymbol or IErrorTypeSymbol)
            return null;
        if (plan is ObjectPlan { InstanceTravel: not InstanceTravel.AmongOthers } or BuiltInPlan { Everyday.IsWorkersOwn: true }
            || arrivesAsItself?.Invoke(type) == true)
        {
            return null;
        }

        if (plan is OpenPlan { Exact: ObjectPlan { InstanceTravel: not InstanceTravel.AmongOthers } })
            return null;
        if (SparesSubtypes && plan is OpenPlan open)
            return Find(open.Exact, path);
        if (SparesSubtypes && plan is FoundPlan)
        {
            var parts = plan.Edges.Select(edge => Find(rules.Follow(edge), path + edge.Step)).ToList();
            return parts.Contains(null) ? null : parts.FirstOrDefault();
        }

        if (plan is UnionPlan or OpenPlan)
            return FirstOf(plan.Edges, path);
        if (type is not INamedTypeSymbol named || Windows.Any(type.Is) || (!type.IsValueType && !DefinesEquality(type)))
            return $"{path} ({TypeNames.Display(type.WithNullableAnnotation(NullableAnnotation.None))})";
        if (type.Is("System.ValueTuple") || type.Is("System.Tuple") || type.NullableUnderlying() is not null)
            return FirstOf(plan.Edges, path);

        // Whatever formatter a type has, the compiler's equality compares its fields, also those that are left behind.
        // A record's then calls that of its base, which may be written by hand.
        var memberwise = DefinesEquality(type) ? type.SelfAndBases().TakeWhile(IsWrittenByCompiler).ToList() : [named];
        if (memberwise.Count == 0)
            return null;

        var compared = ((plan as ObjectPlan)?.Members.Select(member => member.State) ?? rules.StateOf(named).Members)
            .Where(member => member is { Privacy: Privacy.None, Symbol: not IEventSymbol } && memberwise.Any(member.Owner.IsSameAs));
        return FirstOf(compared.Select(member => new Edge("." + member.Name, member.Type)), path);
    }

    private string? FirstOf(IEnumerable<Edge> edges, string path) =>
        edges.Select(edge => Find(rules.Follow(edge), path + edge.Step)).FirstOrDefault(found => found is not null);
}
