using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;

namespace SafeTasks.Generator.Layouts;

/// <summary>SafeTasks 0.1, which wrote what the compiler shows of another assembly's type, and took its properties for the rest.</summary>
internal sealed class Release01(ShippingRules current, Release02 next) : Release02(current)
{
    public override string Version => "0.1";

    public override bool ToleratesForeignMembers => false;

    public override List<StateMember>? AllStateOf(INamedTypeSymbol level) => null;

    public override bool TrustsPublicState(INamedTypeSymbol level, INamedTypeSymbol type) => true;

    public override bool IsTakenAs(StateMember member, string parameter) =>
        parameter.Equals(member.Name, StringComparison.OrdinalIgnoreCase);

    // No property of another assembly stood in for a member that was left behind.
    public override bool Shows(IPropertySymbol property, StateMember member) => true;

    public override IReadOnlyList<StaticInstance> InstancesOf(INamedTypeSymbol type) => next.InstancesOf(type);

    public override TypePlan DraftFor(ITypeSymbol type) => next.DraftFor(type);

    public override SortedDictionary<int, INamedTypeSymbol> ListedSubtypesOf(INamedTypeSymbol type) =>
        type.IsAbstract ? base.ListedSubtypesOf(type) : [];

    // It knew no library's types, and took such a class for any other.
    protected override TypePlan? PlanBuiltIn(ITypeSymbol type) =>
        type is { TypeKind: TypeKind.Class or TypeKind.Struct, IsAbstract: false } && !Origins.IsFramework(type)
            ? null
            : base.PlanBuiltIn(type);

    // A library that version 0.2 compiled publishes this layout under other names.
    protected override TypePlan? PlanPublished(INamedTypeSymbol type) =>
        PublishedTypes.Plan(type, PublicState.Published(type, "FormerFormatter"), PublicState.Published(type, "FormerShape"), this)
        ?? base.PlanPublished(type);
}
