using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Plans what may be behind an interface or an unsealed class for which nothing declares a list.</summary>
internal sealed class FoundSubtypes(ShippingRules rules)
{
    /// <summary>The <see cref="FoundPlan.Variant"/> of the value inside one of C#'s unions.</summary>
    public const string UnionCases = "Cases";

    /// <summary>That of the types behind <see cref="object"/>.</summary>
    public const string Shippable = "Shippable";

    private const int MostNamed = 5;

    private readonly ConcurrentDictionary<(TypePlan Exact, string? Library), TypePlan> _opened = new();
    private readonly ConcurrentDictionary<string, TypePlan> _cases = new();
    private readonly SubtypeFinder _finder = new(rules);
    private readonly Viability _viability = new(rules);

    public OutsideSubtypes Outside => field ??= new(_finder, rules);

    /// <summary>What the runtime has for a member or an item that is an <see cref="object"/>. It is also the draft of one.</summary>
    public BuiltInPlan PlainValues { get; } = BuiltInPlan.Ready(rules.Compilation.ObjectType, WireType.Object);

    /// <summary>The plan of such a member or item.</summary>
    public OpenPlan Anything => (OpenPlan)_opened.GetOrAdd((PlainValues, null), _ => new OpenPlan(
        PlainValues, Union(PlainValues.Type, PlainValues.Type, Shippable, ShippableTypes.In(rules), warns: false, doubt: null)));

    public ChoiceDraft Draft(INamedTypeSymbol type) => new(type, rules.Origins.IsFramework(type)
        ? [.. _finder.Near(type, library: null), .. Comparers.Behind(type, rules)]
        : _finder.Anywhere(type));

    /// <summary>Why no value of the type can ship, or null if some can.</summary>
    public Fault? FaultOf(ChoiceDraft draft)
    {
        var kind = draft.Type.TypeKind == TypeKind.Interface ? "an interface" : "abstract";
        if (draft.Type.Parts().Any(part => part is ITypeParameterSymbol or IErrorTypeSymbol))
            return new(FaultKind.Unknown, "has subtypes that depend on its type arguments", "Give it some.");
        if (_viability.Holds(draft))
            return null;

        return draft.Candidates.Count == 0
            ? new(FaultKind.OpenHierarchy, $"is {kind}, and this project sees no type that may be behind it",
                "Reference the project that has its subtypes, use a concrete type, or take a service as a [Resource].", Remedy.Resource)
            : new(FaultKind.OpenHierarchy, $"is {kind}, and no implementation can ship",
                "Take a service as a [Resource].", Remedy.Resource);
    }

    /// <summary>Whether it is an interface or an abstract class outside the framework, and has no service among its subtypes.</summary>
    public bool HasOnlyData(INamedTypeSymbol type) => !rules.Origins.IsFramework(type) && rules.DraftFor(type) is ChoiceDraft draft
        && draft.Candidates.All(candidate => _viability.Holds(rules.DraftFor(candidate.Type)));

    /// <summary>The plan of an interface or an abstract class.</summary>
    public TypePlan Plan(ChoiceDraft draft)
    {
        if (FaultOf(draft) is { } fault)
        {
            // An explanation may ask about this type again, so only a finished plan has one.
            var reasons = string.Join("; ", draft.Candidates.Take(MostNamed).Select(one => _viability.Explain(one.Type, draft.Type)));
            return new RefusedPlan(draft.Type, reasons.Length == 0 ? fault : fault with { Problem = $"{fault.Problem}: {reasons}" });
        }

        var others = !rules.Origins.IsFramework(draft.Type) ? null : Fault.Doubt(
            "is an interface of the framework, and only the implementations that this project sees ship. Any other is refused",
            "Use a type of your own, or take a service as a [Resource].");
        return Union(draft.Type, draft.Type, "", draft.Candidates, warns: true, others);
    }

    /// <summary>The plan with the subtypes of its type, and of the collections in it, if there are any.</summary>
    /// <param name="exact">The plan of the type's own values.</param>
    /// <param name="home">The assembly of the member that holds the value, if any.</param>
    public TypePlan Around(TypePlan exact, IAssemblySymbol? home)
    {
        if (exact is BuiltInPlan { Edges.Count: > 0, Everyday: null })
        {
            var library = home is null || home.IsSameAs(rules.Compilation.Assembly) || rules.Origins.IsFramework(home) ? null : home;
            return _opened.GetOrAdd((exact, library?.Name), _ => OpenCollection((BuiltInPlan)exact, library));
        }

        return exact is { Type: INamedTypeSymbol { TypeKind: TypeKind.Class, IsSealed: false } type }
            and (ObjectPlan { Construction: not Construction.Tuple } or BuiltInPlan { WireType.Composite.HasFields: true })
            ? _opened.GetOrAdd((exact, null), _ => Open(exact, "Subtypes", _finder.Anywhere(type),
                warns: exact is not ObjectPlan { InstanceTravel: not InstanceTravel.AmongOthers }))
            : exact;
    }

    /// <summary>The plan of the value inside one of C#'s unions.</summary>
    public TypePlan CasesOf(INamedTypeSymbol union) => _cases.GetOrAdd(TypeNames.UniqueKey(union), _ =>
        Union(rules.Compilation.ObjectType, union, UnionCases, LanguageUnions.CasesOf(union), warns: true, doubt: null));

    // Most classes that can be enumerated are never put behind a collection's interface, so one that cannot ship gets no warning.
    private TypePlan OpenCollection(BuiltInPlan exact, IAssemblySymbol? library)
    {
        var atHome = exact.Edges.Select(edge => edge with { Home = library }).ToList();
        var own = atHome.Select(rules.Follow).SequenceEqual(exact.Edges.Select(rules.Follow))
            ? exact
            : new BuiltInPlan(exact.Type, exact.WireName, exact.Formatter, atHome);
        var candidates = exact.Type is INamedTypeSymbol { IsReferenceType: true } type ? _finder.Near(type, library) : [];
        candidates.RemoveAll(candidate => !_viability.Holds(rules.DraftFor(candidate.Type)));
        return Open(own, "Subtypes" + Identifiers.From(library?.Name.Insert(0, "In") ?? "Here"), candidates, warns: false);
    }

    private TypePlan Open(TypePlan exact, string variant, List<Candidate> candidates, bool warns) =>
        candidates.Count > 0 && Union(exact.Type, exact.Type, variant, candidates, warns, doubt: null) is { Placement.Fault: null } subtypes
            ? new OpenPlan(exact, subtypes)
            : exact;

    private FoundPlan Union(
        ITypeSymbol type, ITypeSymbol owner, string variant, IEnumerable<Candidate> candidates, bool warns, Fault? doubt)
    {
        var cases = new SortedDictionary<int, UnionCase>();
        var refused = new List<(ITypeSymbol Type, string Why)>();
        foreach (var candidate in candidates)
        {
            var (subtype, name) = candidate;

            // A hierarchy's list has all its descendants, so its cases need no lists of their own.
            var key = SubtypeKeys.KeyOf(name);
            var edge = new Edge($"({subtype.Name})", subtype, Plan: candidate.Plan)
            {
                IsExact = type.SpecialType != SpecialType.System_Object,
            };
            if (ObstacleOf(edge, cases.TryGetValue(key, out var rival) ? rival : null) is { } why)
                refused.Add((subtype, why));
            else
                cases[key] = new(key, edge, name);
        }

        return new(type, Placement.Of(type, [], rules), [.. cases.Values], new[] { warns ? DoubtOf(refused) : null, doubt }.OfType<Fault>())
        {
            Refusals = [.. refused.Select(subtype => (subtype.Type, $"it holds a {subtype.Type.Name}, which cannot ship: {subtype.Why}"))],
            IsQuiet = !warns,
            Owner = owner,
            Variant = variant,
        };
    }

    private string? ObstacleOf(Edge edge, UnionCase? rival)
    {
        if (TypeChecker.FindObstacleInDraft(edge, rules) is { } obstacle)
            return obstacle.Describe(edge.Type.Name);
        if (!edge.Type.IsStorable() || edge.Type.Parts().Any(part => part.IsAnonymousType || part.IsInFileLocalType()))
            return $"generated code cannot name a type argument of {TypeNames.Display(edge.Type)}. Use an internal record in its place.";
        if (rules.FollowDraft(edge) is BuiltInPlan && !rules.IsAccessible(edge.Type))
            return $"generated code cannot name {edge.Type.Name}. {rules.Origins.Advice(edge.Type, "Make it internal.")}";

        return rival is null ? null
            : $"{edge.Type.DottedName()} has the key of {rival.Edge.Type.DottedName()} in {rival.Edge.Type.ContainingAssembly?.Name}. "
                + "Give one of them another name with [ShipsAs].";
    }

    private static Fault? DoubtOf(List<(ITypeSymbol Type, string Why)> refused)
    {
        var rest = refused.Count > MostNamed ? FormattableString.Invariant($" and {refused.Count - MostNamed} more") : "";
        var names = string.Join(", ", refused.Take(MostNamed).Select(subtype => TypeNames.Display(subtype.Type))) + rest;
        return refused.Count == 0
            ? null
            : Fault.Doubt($"may be a subtype that cannot ship, which is then refused: {names}", refused[0].Why);
    }
}
