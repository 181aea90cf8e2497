using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.CodeFixes.Evidence;

/// <summary>Compares how values arrive in a closure with how they do through Hangfire's JSON.</summary>
internal sealed class Arrivals(Compilation compilation, Application application)
{
    private readonly ShippingRules _rules = ShippingRules.For(compilation);

    /// <summary>Whether a closure takes every value of the type that the application has, and leaves nothing of it behind.</summary>
    public bool AlwaysShips(ITypeSymbol type) => Ships(type) && PlansIn(type).All(TakesEveryValue);

    /// <summary>Whether JSON gives the same, as far as that goes beyond the losses that SAFE502 reports.</summary>
    public bool IsAlike(ITypeSymbol type) => AlwaysShips(type) && !PlansIn(type).Any(JsonMayChange);

    /// <summary>Whether a capture can have the type, without an error or a warning.</summary>
    public bool Ships(ITypeSymbol type) =>
        TypeChecker.FindObstacle(_rules.PlanFor(type), _rules) is null && TypeChecker.FindReportable(_rules.PlanFor(type), _rules) is null;

    private HashSet<TypePlan> PlansIn(ITypeSymbol type)
    {
        HashSet<TypePlan> found = [_rules.PlanFor(type)];
        var pending = new Queue<TypePlan>(found);
        while (pending.Count > 0)
        {
            foreach (var inner in pending.Dequeue().Edges.Select(_rules.Follow).Where(found.Add))
                pending.Enqueue(inner);
        }

        return found;
    }

    // Behind object or a collection's interface there may be anything, such as a query. A closure refuses a class that it does not list.
    private bool TakesEveryValue(TypePlan plan)
    {
        var isOpen = plan.Type is { TypeKind: TypeKind.Interface or TypeKind.Dynamic } or { SpecialType: SpecialType.System_Object };
        if (isOpen && plan is not UnionPlan)
            return false;
        if (plan is ObjectPlan { Members: var members } && members.Any(member => IsDropped(member.Disposition)))
            return false;

        var listed = (plan as UnionPlan)?.Edges.Select(edge => Application.NameOf(edge.Type)) ?? [];
        return plan.Type is not INamedTypeSymbol type
            || application.SubtypesOf(type).All(subtype => subtype.IsAbstract || listed.Contains(Application.NameOf(subtype)));
    }

    // Whether JSON keeps a subclass, and what a converter keeps, is up to settings and code that the fix does not follow.
    private bool JsonMayChange(TypePlan plan) =>
        plan is UnionPlan
        || application.Uses.Any(use => use.WithComparers.Contains(Application.NameOf(plan.Type)) || use.Json.Settings.Converts(plan.Type))
        || (plan is ObjectPlan && (JsonRules.HasConverter(plan.Type) || application.Uses.Any(use => use.Json.Settings.AreUnknowable)))
        || (plan is ObjectPlan && plan.Type.SelfAndBases().SelectMany(part => part.GetMembers()).Any(SteersJson));

    private static bool IsDropped(Disposition member) => member is Disposition.StaysBehind or Disposition.Refused;

    private static bool SteersJson(ISymbol member) =>
        JsonMember.IsIgnored(member)
        || new JsonMember(member).HasConverter
        || member.HasAttribute("System.Runtime.Serialization.OnDeserializedAttribute");
}
