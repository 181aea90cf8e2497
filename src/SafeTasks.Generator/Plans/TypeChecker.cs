using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>What a walk looks for.</summary>
internal enum FaultSearch
{
    /// <summary>Why no formatter can be generated.</summary>
    Obstacle,

    /// <summary>The same among drafts.</summary>
    ObstacleInDraft,

    /// <summary>The same, where an interface counts, since it may hide what cannot ship.</summary>
    RiskInDraft,

    /// <summary>The same, but for an interface or an abstract class that is vouched for.</summary>
    UnvouchedRiskInDraft,

    /// <summary>Errors and warnings, but not those that a <c>[Shippable]</c> type reports itself.</summary>
    Reportable,
}

/// <summary>Walks all that a type holds, to the first fault.</summary>
internal sealed class TypeChecker
{
    private static readonly Fault MayBeAnything = new(FaultKind.OpenHierarchy, "may be of any subtype", "Use a concrete type.");

    private readonly HashSet<TypePlan> _seen = [];
    private readonly List<Edge> _path = [];
    private readonly ShippingRules _rules;
    private readonly FaultSearch _search;
    private readonly List<FaultPath> _warnings = [];

    private TypeChecker(ShippingRules rules, FaultSearch search) => (_rules, _search) = (rules, search);

    /// <summary>Why no formatter can be generated for the plan, or null if one can.</summary>
    public static FaultPath? FindObstacle(TypePlan plan, ShippingRules rules) => Find(plan, rules, FaultSearch.Obstacle);

    /// <summary>The same for a member, while its owner is being planned.</summary>
    public static FaultPath? FindObstacleInDraft(Edge edge, ShippingRules rules) =>
        Find(rules.FollowDraft(edge), rules, FaultSearch.ObstacleInDraft);

    /// <summary>The same for a member that need not ship, and so does not if an interface in it may hide what cannot.</summary>
    public static FaultPath? FindRiskInDraft(Edge edge, ShippingRules rules) =>
        Find(rules.FollowDraft(edge), rules, FaultSearch.RiskInDraft);

    /// <summary>The same for a member of a type that is vouched for. Vouching for its base type too says that it is data.</summary>
    public static FaultPath? FindUnvouchedRiskInDraft(Edge edge, ShippingRules rules) =>
        Find(rules.FollowDraft(edge), rules, FaultSearch.UnvouchedRiskInDraft);

    /// <summary>The error, or else a warning, to report at a use. A <c>[Shippable]</c> type reports its own faults.</summary>
    public static FaultPath? FindReportable(TypePlan plan, ShippingRules rules) => FindAllReportable(plan, rules).FirstOrDefault();

    /// <summary>The error, or else one warning of each kind.</summary>
    public static IEnumerable<FaultPath> FindAllReportable(TypePlan plan, ShippingRules rules)
    {
        var checker = new TypeChecker(rules, FaultSearch.Reportable);
        if (checker.Search(plan) is { } error)
            return [error];

        // Many types can inherit one member.
        return checker._warnings.Concat(DeclaredObjects.In(plan, rules))
            .GroupBy(warning => warning.Fault is { Member: { } member } fault
                ? (fault.Kind, member.Owner.DottedName(), member.Name)
                : (object)warning.Fault)
            .Select(same => same.First())
            .GroupBy(warning => warning.Fault.Kind, (_, ofKind) => ofKind.First() with { Others = [.. ofKind.Skip(1)] });
    }

    private static FaultPath? Find(TypePlan plan, ShippingRules rules, FaultSearch search) =>
        rules.Sound.ContainsKey((plan, search)) ? null : new TypeChecker(rules, search).Search(plan);

    private FaultPath? Search(TypePlan root)
    {
        var error = Visit(root);
        if (error is null && _warnings.Count == 0)
        {
            foreach (var plan in _seen)
                _rules.Sound[(plan, _search)] = true;
        }

        return error;
    }

    private FaultPath? Visit(TypePlan plan)
    {
        var reports = _search == FaultSearch.Reportable;
        if (!_seen.Add(plan) || _rules.Sound.ContainsKey((plan, _search)) || (reports && plan is FoundPlan { IsQuiet: true }))
            return null;

        if (plan == _rules.Subtypes?.PlainValues && Doubts(plan))
            return new([.. _path], plan.Type, MayBeAnything);
        if (plan is ChoiceDraft choice && (Doubts(plan) ? MayBeAnything : _rules.Subtypes!.FaultOf(choice)) is { } none)
            return new([.. _path], plan.Type, none);

        // A declaration cannot vouch for subtypes that others declare.
        var isDeclared = reports && plan is not OpenPlan && !IsAbstractBase(plan)
            && !_rules.Origins.IsForeign(plan.Type) && plan.Type.HasAttribute(KnownTypes.Shippable);
        foreach (var fault in plan.Faults)
        {
            if (isDeclared && ShowsAtDeclaration(plan, fault))
                continue;
            if (fault.IsError || (fault.Kind == FaultKind.Unknown && !reports))
                return new FaultPath([.. _path], plan.Type, fault);
            if (reports && fault.Kind != FaultKind.Unknown)
                _warnings.Add(new FaultPath([.. _path], plan.Type, fault));
        }

        var followed = reports || _search == FaultSearch.Obstacle ? _rules.FollowAll(plan) : null;
        for (var index = 0; index < plan.Edges.Count; index++)
        {
            // The declaration of a generic type cannot vouch for its type arguments.
            var edge = plan.Edges[index];
            if (isDeclared && !DependsOnTypeArguments(plan, edge))
                continue;

            _path.Add(edge);
            if (Visit(followed?[index] ?? _rules.FollowDraft(edge)) is { } found)
                return found;
            _path.RemoveAt(_path.Count - 1);
        }

        return null;
    }

    /// <summary>An interface or an abstract class without a list. What is behind it depends on the project that uses it.</summary>
    public static bool IsAbstractBase(TypePlan plan) => plan is FoundPlan or RefusedPlan { Faults: [{ Kind: FaultKind.OpenHierarchy }] };

    private static bool DependsOnTypeArguments(TypePlan plan, Edge edge) =>
        plan.Type is INamedTypeSymbol { IsGenericType: true }
        && edge.Member?.DeclaredType.Parts().Any(part => part is ITypeParameterSymbol) != false;

    private bool Doubts(TypePlan plan) =>
        _search == FaultSearch.RiskInDraft || (_search == FaultSearch.UnvouchedRiskInDraft && !_rules.Origins.IsVouchedFor(plan.Type));

    private bool ShowsAtDeclaration(TypePlan plan, Fault fault) => plan.Type is not INamedTypeSymbol { IsGenericType: true }
        || _rules.ExactPlanFor(plan.Type.OriginalDefinition).Faults
            .Any(own => own.Kind == fault.Kind && own.Member?.Name == fault.Member?.Name);
}
