using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Puts an object's members in wire order: by <c>[Key]</c> where there is one, then as declared, base class first.</summary>
internal static class MemberKeys
{
    /// <summary>
    /// What the compiler does not show of another assembly's class comes last, in a group for each class and kind of member.
    /// </summary>
    private const int FirstPrivateGroup = 1000, PrivateGroupsForEachClass = 10;

    public static bool UsesNamesAsKeys(ITypeSymbol type) =>
        type.FindAttribute(KnownTypes.MessagePackObject)?.ConstructorArguments is [{ Value: true }];

    public static void Assign(ObjectPlan plan, List<List<StateMember>> levels, ShippingRules rules)
    {
        var shipped = levels.SelectMany(level => level).Where(member => !member.IsLeftBehind).ToList();
        var hasNumbers = shipped.Any(member => KeyOf(member) is int);
        plan.IsMap = shipped.Any(member => KeyOf(member) is string) || (UsesNamesAsKeys(plan.Type) && !hasNumbers);
        var group = !plan.IsMap && hasNumbers ? 1L : 0;

        // A primary constructor's members are a group of their own, so that both it and the body can grow.
        foreach (var level in levels)
        {
            var hasPrimary = level.Any(member => member.Parameter is not null && (member.IsInSource || member.Owner.IsRecord));
            foreach (var part in level.Where(shipped.Contains).GroupBy(member => GroupOf(member, hasPrimary)))
            {
                var next = part.Key * ShapeMember.GroupSize;
                foreach (var member in part)
                {
                    // A subclass that declares a member again has a second field for it, and that one gets the key.
                    var heirs = shipped.SkipWhile(other => other != member).Count(other => IsRedeclaration(other, member));
                    member.Key = !plan.IsMap && heirs == 0 && KeyOf(member) is int key ? key : next++;
                    member.WireName = string.Concat(Enumerable.Repeat("base.", plan.IsMap ? heirs : 0)) + NameOf(member);
                }
            }

            group += 2;
        }

        plan.Members.AddRange(shipped.OrderBy(member => member.Key));
        Check(plan, rules.Origins);

        long GroupOf(StateMember member, bool hasPrimary) => member.Privacy != Privacy.None
            ? FirstPrivateGroup + (PrivateGroupsForEachClass * (group / 2)) + (int)member.Privacy
            : group + (hasPrimary && member.Parameter is null ? 1 : 0);
    }

    private static void Check(ObjectPlan plan, TypeOrigins origins)
    {
        var keys = new HashSet<object>();
        foreach (var member in plan.Members)
        {
            var problem = KeyOf(member) switch
            {
                int when plan.IsMap => "has an integer [Key] in a type with string keys",
                int key and (< 0 or >= ShapeMember.GroupSize) =>
                    FormattableString.Invariant($"has [Key({key})], outside 0 to {ShapeMember.GroupSize - 1}"),
                _ when !keys.Add(plan.IsMap ? member.WireName : member.Key) => "has the same key as another member",
                _ => null,
            };
            if (problem is not null)
            {
                var advice = origins.Advice(member.Owner, "Give each member its own key, all of one kind.");
                plan.Faults.Add(Fault.Loss(problem, advice, member));
            }
        }
    }

    private static bool IsRedeclaration(StateMember later, StateMember member) =>
        !later.Owner.IsSameAs(member.Owner) && later.Name == member.Name && Equals(KeyOf(later), KeyOf(member));

    private static string NameOf(StateMember member) =>
        KeyOf(member) as string ?? ArgumentOf(member, KnownTypes.ShipsAs) as string ?? member.Name;

    private static object? KeyOf(StateMember member) => ArgumentOf(member, KnownTypes.Key);

    private static object? ArgumentOf(StateMember member, string attribute) =>
        member.Find(attribute)?.ConstructorArguments.FirstOrDefault().Value;
}
