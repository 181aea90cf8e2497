using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Plans;

/// <summary>Tells from drafts whether a type that ships has values that do not.</summary>
internal static class PartialPlans
{
    /// <summary>Whether anything that the edge leads to cannot ship, however many of another assembly's members lie between.</summary>
    public static bool RefuseSomeValues(Edge start, ShippingRules rules)
    {
        var seen = new HashSet<TypePlan>();
        var waiting = new Queue<Edge>([start]);
        while (waiting.Count > 0)
        {
            var draft = rules.FollowDraft(waiting.Dequeue());
            if (!seen.Add(draft))
                continue;
            if (draft is ChoiceDraft || draft == rules.Subtypes?.PlainValues)
                return true;
            if (draft.Faults.Any(fault => fault.IsError || fault.Kind == FaultKind.Unknown))
                return true;

            foreach (var edge in draft.Edges.Concat((draft as DraftPlan)?.Tolerated ?? []))
                waiting.Enqueue(edge);
        }

        return false;
    }
}
