using System.Globalization;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Puts an object's members in wire order: by <c>[Key]</c> where there is one, then as declared, base class first.</summary>
internal static class MemberKeys
{
    public static void Assign(ObjectPlan plan, List<List<StateMember>> levels)
    {
        var shipped = levels.SelectMany(level => level).Where(member => !member.IsLeftBehind).ToList();
        plan.IsMap = shipped.Any(member => KeyOf(member) is string)
            || (plan.Type.FindAttribute(KnownTypes.MessagePackObject)?.ConstructorArguments is [{ Value: true }] && !shipped.Any(member => KeyOf(member) is int));
        var group = !plan.IsMap && shipped.Any(member => KeyOf(member) is int) ? 1 : 0;

        // A primary constructor's members are a group of their own, so that both it and the body can grow.
        foreach (var level in levels)
        {
            var hasPrimary = level.Any(member => member is { IsInSource: true, Parameter: not null });
            foreach (var part in level.Where(shipped.Contains).GroupBy(member => hasPrimary && member.Parameter is null))
            {
                var index = 0;
                foreach (var member in part)
                {
                    member.Key = !plan.IsMap && KeyOf(member) is int key ? key : ((group + (part.Key ? 1L : 0)) * ShapeMember.GroupSize) + index++;
                    member.WireName = KeyOf(member) as string ?? member.Find(KnownTypes.ShipsAs)?.ConstructorArguments.FirstOrDefault().Value as string ?? member.Name;
                }
            }

            group += 2;
        }

        plan.Members.AddRange(shipped.OrderBy(member => member.Key));
        var keys = new HashSet<object>();
        foreach (var member in plan.Members)
        {
            var problem = KeyOf(member) switch
            {
                int when plan.IsMap => "has an integer [Key] in a type with string keys",
                int key and (< 0 or >= ShapeMember.GroupSize) => string.Format(CultureInfo.InvariantCulture, "has [Key({0})], outside 0 to {1}", key, ShapeMember.GroupSize - 1),
                _ when !keys.Add(plan.IsMap ? member.WireName : member.Key) => "has the same key as another member",
                _ => null,
            };
            if (problem is not null)
                plan.Faults.Add(new(FaultKind.LosesState, problem, "Give each member its own key, all of one kind.", Member: member));
        }
    }

    private static object? KeyOf(StateMember member) => member.Find(KnownTypes.Key)?.ConstructorArguments.FirstOrDefault().Value;
}
