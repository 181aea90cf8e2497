using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Puts a plan's decisions into the words that generated code shows.</summary>
internal static class Explanations
{
    private const int MostForATask = 10;

    /// <summary>What becomes of each member of a type, and of its static instances.</summary>
    public static EquatableArray<NoteModel> Of(ObjectPlan plan) => plan.Construction == Construction.Tuple ? [] :
    [
        .. plan.Members.GroupBy(member => member.Disposition).OrderBy(same => same.Key)
            .Select(same => new NoteModel(TitleOf(same.Key), [.. same.Select(member => Describe(member, prefix: ""))])),
        .. plan.Instances.Count == 0 ? [] : new NoteModel[]
        {
            new(plan.InstanceTravel == InstanceTravel.ByName
                    ? "Travels by name, and arrives as the worker's instance"
                    : "Travels by name and state, and arrives as the worker's instance if that has the same state",
                [.. plan.Instances.Select(instance => instance.WireName)]),
        },
    ];

    /// <summary>The members, at any depth of a task's captures, that do not simply ship.</summary>
    public static EquatableArray<NoteModel> Within(IEnumerable<TypePlan> captures, ShippingRules rules) =>
    [
        .. captures.SelectMany(plan => rules.Identity.ReachedFrom(plan).Prepend(plan)).OfType<ObjectPlan>().Distinct()
            .SelectMany(plan => plan.Unsent)
            .GroupBy(member => member.Disposition, member => Describe(member, member.State.Owner.Name + ".")).OrderBy(same => same.Key)
            .Select(same => new NoteModel(TitleOf(same.Key), [.. Shorten([.. same.Distinct()])])),
    ];

    public static string? Of(Construction construction) => construction switch
    {
        Construction.Blank => "No constructor or setter runs, so none can change a value.",
        Construction.MessagePack => "This is the constructor that MessagePackSerializer would run, to restore what does not ship.",
        Construction.Vouched => "The type's fields cannot be read. [assembly: Shippable] vouches that this gives it all of its state.",
        Construction.ForInitializers => "Only a constructor can run the initializers of the members that do not ship.",
        _ => null,
    };

    private static IEnumerable<string> Shorten(List<string> items)
    {
        var rest = FormattableString.Invariant($"{items.Count - MostForATask} more, which their types' formatters list");
        return items.Count <= MostForATask ? items : items.Take(MostForATask).Append(rest);
    }

    private static string TitleOf(Disposition disposition) => disposition switch
    {
        Disposition.Ships => "Ships",
        Disposition.MadeAnew => "Made anew",
        Disposition.StaysBehind => "Stays behind",
        _ => "Refused unless it is null or empty",
    };

    private static string Describe(MemberPlan member, string prefix) =>
        prefix + member.State.Name + (member.Reason is { } reason ? $", which {reason}" : "");
}
