using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Finds where the user wrote <see cref="object"/> in what ships, and so could write a type that the compiler can check.</summary>
internal static class DeclaredObjects
{
    private const string Advice = "Any other value is refused when it is encoded. Declare the real type, or suppress this warning.";

    public static IEnumerable<FaultPath> In(TypePlan root, ShippingRules rules)
    {
        if (!Reaches(root, rules))
            yield break;
        if (Names(root.Type))
            yield return new([], root.Type, FaultOf(member: null));

        var seen = new HashSet<TypePlan> { root };
        var waiting = new Queue<(TypePlan Plan, Edge[] Path)>([(root, [])]);
        while (waiting.Count > 0)
        {
            var (plan, path) = waiting.Dequeue();
            foreach (var edge in plan.Edges)
            {
                var next = rules.Follow(edge);
                if (edge.Member is { } member && IsUsers(member, plan.Type, rules) && Reaches(next, rules))
                    yield return new(path, plan.Type, FaultOf(member));
                if (next is not FoundPlan { IsQuiet: true } && seen.Add(next))
                    waiting.Enqueue((next, [.. path, edge]));
            }
        }
    }

    private static bool Names(ITypeSymbol type) => type.Parts().Any(SymbolFacts.IsObject);

    private static bool Reaches(TypePlan plan, ShippingRules rules) =>
        plan.Edges.Count > 0 && rules.Subtypes is { } subtypes && rules.Identity.ReachedFrom(plan).Contains(subtypes.PlainValues);

    private static bool IsUsers(StateMember member, ITypeSymbol owner, ShippingRules rules) => member.IsInheritedItems
        ? owner.OriginalDefinition.SelfAndBases().Any(level => !rules.Origins.IsForeign(level) && level.BaseType is { } @base
            && @base.TypeArguments.Any(Names))
        : !rules.Origins.IsForeign(member.Owner) && Names(member.DeclaredType);

    private static Fault FaultOf(StateMember? member) => new(
        FaultKind.HoldsObject, "may hold anything, and only plain values, their lists and dictionaries, and [Shippable] types ship there",
        Advice, Member: member);
}
