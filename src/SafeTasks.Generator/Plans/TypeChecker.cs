using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Walks all that a type holds, to the first fault.</summary>
internal sealed class TypeChecker
{
    private static readonly Fault MayBeAnything = new(FaultKind.OpenHierarchy, "may be of any subtype", "Use a concrete type.");

    private readonly HashSet<TypePlan> _seen = [];
    private readonly List<Edge> _path = [];
    private readonly ShippingRules _rules;
    private readonly bool _skipsDeclared;
    private readonly bool _followsDrafts;
    private readonly bool _doubtsSubtypes;
    private readonly List<FaultPath> _warnings = [];

    private TypeChecker(ShippingRules rules, bool skipsDeclared = false, bool followsDrafts = false, bool doubtsSubtypes = false)
    {
        _rules = rules;
        _skipsDeclared = skipsDeclared;
        _followsDrafts = followsDrafts;
        _doubtsSubtypes = doubtsSubtypes;
    }

    /// <summary>Why no formatter can be generated for the plan, or null if one can.</summary>
    public static FaultPath? FindObstacle(TypePlan plan, ShippingRules rules) => new TypeChecker(rules).Visit(plan);

    /// <summary>The same for a member, while its owner is being planned.</summary>
    public static FaultPath? FindObstacleInDraft(Edge edge, ShippingRules rules)
    {
        var checker = new TypeChecker(rules, followsDrafts: true);
        if (checker.Visit(rules.FollowDraft(edge)) is { } obstacle)
            return obstacle;

        foreach (var draft in checker._seen)
            rules.SoundDrafts[draft] = true;
        return null;
    }

    /// <summary>The same for a member that need not ship, and so does not if an interface in it may hide what cannot.</summary>
    public static FaultPath? FindRiskInDraft(Edge edge, ShippingRules rules) =>
        new TypeChecker(rules, followsDrafts: true, doubtsSubtypes: true).Visit(rules.FollowDraft(edge));

    /// <summary>The error, or else a warning, to report at a use. A <c>[Shippable]</c> type reports its own faults.</summary>
    public static FaultPath? FindReportable(TypePlan plan, ShippingRules rules) => FindAllReportable(plan, rules).FirstOrDefault();

    /// <summary>The error, or else one warning of each kind.</summary>
    public static IEnumerable<FaultPath> FindAllReportable(TypePlan plan, ShippingRules rules)
    {
        var checker = new TypeChecker(rules, skipsDeclared: true);
        if (checker.Visit(plan) is { } error)
            return [error];

        // Many types can inherit one member.
        return checker._warnings.Concat(DeclaredObjects.In(plan, rules))
            .GroupBy(warning => warning.Fault is { Member: { } member } fault
                ? (fault.Kind, member.Owner.DottedName(), member.Name)
                : (object)warning.Fault)
            .Select(same => same.First())
            .GroupBy(warning => warning.Fault.Kind, (_, ofKind) => ofKind.First() with { Others = [.. ofKind.Skip(1)] });
    }

    private FaultPath? Visit(TypePlan plan)
    {
        if ((_followsDrafts && !_doubtsSubtypes && _rules.SoundDrafts.ContainsKey(plan))
            || !_seen.Add(plan) || (_skipsDeclared && plan is FoundPlan { IsQuiet: true }))
        {
            return null;
        }

        if (_doubtsSubtypes && plan == _rules.Subtypes?.PlainValues)
            return new([.. _path], plan.Type, MayBeAnything);
        if (plan is ChoiceDraft choice && (_doubtsSubtypes ? MayBeAnything : _rules.Subtypes!.FaultOf(choice)) is { } none)
            return new([.. _path], plan.Type, none);

        // A declaration cannot vouch for subtypes that others declare.
        var isDeclared = _skipsDeclared && plan is not OpenPlan && !IsAbstractBase(plan)
            && !_rules.Origins.IsForeign(plan.Type) && plan.Type.HasAttribute(KnownTypes.Shippable);
        foreach (var fault in plan.Faults.Where(fault => !isDeclared || !ShowsAtDeclaration(plan, fault)))
        {
            if (fault.IsError || (fault.Kind == FaultKind.Unknown && !_skipsDeclared))
                return new FaultPath([.. _path], plan.Type, fault);
            if (_skipsDeclared && fault.Kind != FaultKind.Unknown)
                _warnings.Add(new FaultPath([.. _path], plan.Type, fault));
        }

        // The declaration of a generic type cannot vouch for its type arguments.
        foreach (var edge in plan.Edges.Where(edge => !isDeclared || DependsOnTypeArguments(plan, edge)))
        {
            _path.Add(edge);
            if (Visit(_followsDrafts ? _rules.FollowDraft(edge) : _rules.Follow(edge)) is { } found)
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

    private bool ShowsAtDeclaration(TypePlan plan, Fault fault) => plan.Type is not INamedTypeSymbol { IsGenericType: true }
        || _rules.ExactPlanFor(plan.Type.OriginalDefinition).Faults
            .Any(own => own.Kind == fault.Kind && own.Member?.Name == fault.Member?.Name);
}
