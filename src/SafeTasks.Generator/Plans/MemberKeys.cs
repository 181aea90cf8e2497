using Microsoft.CodeAnalysis;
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

    public static (List<MemberPlan> Written, bool IsMap, List<Fault> Faults) Assign(
        INamedTypeSymbol type, List<List<MemberPlan>> levels, TypeOrigins origins)
    {
        var shipped = levels.SelectMany(level => level).Where(member => member.Edge is not null).Select(member => member.State).ToList();
        var hasNumbers = shipped.Any(member => KeyOf(member) is int);
        var isMap = shipped.Any(member => KeyOf(member) is string) || (BorrowedAttributes.UsesNamesAsKeys(type) && !hasNumbers);
        var group = !isMap && hasNumbers ? 1L : 0;
        var byName = shipped.ToLookup(member => member.Name);
        var written = new List<MemberPlan>();

        // A primary constructor's members are a group of their own, so that both it and the body can grow.
        foreach (var level in levels)
        {
            var hasPrimary = level.Any(member => IsPrimary(member.State));
            foreach (var part in level.Where(member => member.Edge is not null).GroupBy(member => GroupOf(member.State, hasPrimary)))
            {
                var next = part.Key * ShapeMember.GroupSize;
                foreach (var member in part)
                {
                    // A subclass that declares a member again has a second field for it, and that one gets the key.
                    var later = byName[member.State.Name].SkipWhile(other => !ReferenceEquals(other, member.State));
                    var heirs = later.Count(other => IsRedeclaration(other, member.State));
                    written.Add(member with
                    {
                        Key = !isMap && heirs == 0 && KeyOf(member.State) is int key ? key : next++,
                        WireName = (isMap ? string.Concat(Enumerable.Repeat("base.", heirs)) : "") + NameOf(member.State),
                    });
                }
            }

            group += 2;
        }

        written = [.. written.OrderBy(member => member.Key)];
        return (written, isMap, [.. Check(written, isMap, origins)]);

        long GroupOf(StateMember member, bool hasPrimary) => member.Privacy != Privacy.None
            ? FirstPrivateGroup + (PrivateGroupsForEachClass * (group / 2)) + (int)member.Privacy
            : group + (hasPrimary && member.Parameter is null ? 1 : 0);
    }

    private static IEnumerable<Fault> Check(List<MemberPlan> written, bool isMap, TypeOrigins origins)
    {
        const string Edit = "Give each member its own key, all of one kind.";
        var keys = new HashSet<object>();
        foreach (var member in written)
        {
            var problem = KeyOf(member.State) switch
            {
                int when isMap => "has an integer [Key] in a type with string keys",
                int key and (< 0 or >= ShapeMember.GroupSize) =>
                    FormattableString.Invariant($"has [Key({key})], outside 0 to {ShapeMember.GroupSize - 1}"),
                _ when !keys.Add(isMap ? member.WireName : member.Key) => "has the same key as another member",
                _ => null,
            };
            if (problem is not null)
                yield return Fault.Loss(problem, origins.Advice(member.State.Owner, Edit), member.State);
        }
    }

    private static bool IsPrimary(StateMember member) => member.Parameter is not null && (member.IsInSource || member.Owner.IsRecord);

    private static bool IsRedeclaration(StateMember later, StateMember member) =>
        !later.Owner.IsSameAs(member.Owner) && Equals(KeyOf(later), KeyOf(member));

    private static string NameOf(StateMember member) =>
        KeyOf(member) as string ?? ArgumentOf(member, KnownTypes.ShipsAs) as string ?? member.Name;

    private static object? KeyOf(StateMember member) => ArgumentOf(member, KnownTypes.Key);

    private static object? ArgumentOf(StateMember member, string attribute) =>
        member.Find(attribute)?.ConstructorArguments.FirstOrDefault().Value;
}
