using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// Tells data from a service: whether some real value of a type can ship. A library's class that always holds a connection has a plan,
/// which refuses each of its values, so a plan without errors does not show that.
/// </summary>
internal sealed class Viability(ShippingRules rules)
{
    private readonly Dictionary<TypePlan, bool> _known = [];

    // Types that lead back to each other are taken to be viable until one of them proves not to be.
    private readonly List<TypePlan> _assumed = [];

    public bool Holds(TypePlan draft)
    {
        lock (_known)
        {
            var holds = Visit(draft);
            _assumed.Clear();
            return holds;
        }
    }

    /// <summary>Why a candidate is no reason to ship its base, as the end of a sentence about it.</summary>
    public string Explain(ITypeSymbol candidate, ITypeSymbol @base)
    {
        if (TypeChecker.FindObstacleInDraft(new("", candidate), rules) is { } obstacle && !obstacle.Culprit.IsSameAs(@base))
            return obstacle.Summarize(candidate.Name);

        var needed = Needed(candidate).FirstOrDefault(member => !Holds(rules.DraftFor(member.Type)));
        return $"{candidate.Name} always holds {(needed is null ? $"another {@base.Name}" : TypeNames.Display(needed.Type))}";
    }

    // Without annotations, only a member that is set for good is taken to be set at all.
    private static bool IsAlwaysSet(StateMember member) => member.Type.IsReferenceType && member.Type.NullableAnnotation switch
    {
        NullableAnnotation.None => member.IsReadOnly,
        var annotation => annotation == NullableAnnotation.NotAnnotated,
    };

    private bool Visit(TypePlan draft)
    {
        if (_known.TryGetValue(draft, out var known))
            return known;

        var start = _assumed.Count;
        _assumed.Add(draft);
        _known[draft] = true;
        if (draft is ChoiceDraft choice ? choice.Candidates.Any(one => one.Plan != null || IsReasonFor(choice, one.Type)) : HoldsAll(draft))
            return true;

        foreach (var dependent in _assumed.Skip(start))
            _known.Remove(dependent);
        _assumed.RemoveRange(start, _assumed.Count - start);
        return _known[draft] = false;
    }

    private bool HoldsAll(TypePlan draft) =>
        !draft.Faults.Any(fault => fault.IsError || fault.Kind == FaultKind.Unknown) && draft.Edges.Select(rules.FollowDraft).All(Visit)
        && (draft is not DraftPlan || Needed(draft.Type).All(member => Visit(rules.DraftFor(member.Type))));

    // A decorator ships only if what it wraps does.
    private bool IsReasonFor(ChoiceDraft choice, ITypeSymbol candidate) =>
        Visit(rules.DraftFor(candidate)) && !Needed(candidate).Any(member => member.Type.IsSameAs(choice.Type)
            && member.Type.NullableAnnotation == NullableAnnotation.NotAnnotated);

    /// <summary>The members that every value has, and that cannot stay behind. A collection may be empty.</summary>
    private IEnumerable<StateMember> Needed(ITypeSymbol type) =>
        type is not INamedTypeSymbol named || rules.DraftFor(type) is not (DraftPlan or ObjectPlan)
            || StaticInstances.IsEnumeration(named, rules.InstancesOf(named))
            ? []
            : rules.StateOf(named).Members.Where(member =>
                IsAlwaysSet(member) && new MemberRules(named, rules).MustShip(member)
                && rules.FollowDraft(MemberRules.Shipped(member, rules).Edge!) is not BuiltInPlan);
}
