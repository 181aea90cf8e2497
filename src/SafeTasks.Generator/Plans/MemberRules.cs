using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Decides whether each member of a type has a place on the wire.</summary>
internal sealed class MemberRules(INamedTypeSymbol type, ShippingRules rules)
{
    public static MemberPlan Shipped(StateMember member, ShippingRules rules)
    {
        var custom = CustomFormatters.FromAttribute(member.Type, member.Find(KnownTypes.MessagePackFormatter), rules);
        return new(member, Disposition.Ships, Edge: new("." + member.Name, member.Type, member, custom));
    }

    /// <summary>Null if it depends on whether the member can ship.</summary>
    public MemberPlan? Settle(StateMember member)
    {
        if (rules.Withholds(member, type))
            return new(member, Disposition.StaysBehind, "is hidden from JSON");
        if (member.IsIgnored)
            return new(member, Disposition.StaysBehind, "is marked [IgnoreMember]");
        if (member.Find(KnownTypes.MessagePackFormatter) is null && member.DeclaredType is not ITypeParameterSymbol
            && rules.PlanLock(member, type) is { } asLock)
        {
            return asLock;
        }

        var isBeyondEditing = rules.ToleratesForeignMembers && rules.Origins.IsForeign(OwnerOf(member));
        return isBeyondEditing || HidingOf(member) is not null ? null : Shipped(member);
    }

    /// <summary>Decides about a member that is hidden from other serializers, or that nobody here can edit.</summary>
    public MemberPlan Judge(StateMember member)
    {
        var shipped = Shipped(member);

        // Each use of a generic task judges its own type arguments.
        if (member.Type.IsOpen() && TypeChecker.FindObstacleInDraft(shipped.Edge!, rules) is { Fault.Kind: FaultKind.Unknown })
            return shipped;
        if (ReasonToLeave(member) is { } reason && MayNotShip(member, shipped.Edge!))
            return new(member, Disposition.StaysBehind, reason) { Fault = WarningOfLostData(member, shipped.Edge!) };

        return TypeChecker.FindObstacleInDraft(shipped.Edge!, rules) is { } obstacle
            ? Refuse(member, shipped.Edge!, obstacle)
            : shipped with { Fault = WarningOfHidden(member) };
    }

    /// <summary>Whether a value is refused unless this member of it can ship.</summary>
    public bool MustShip(StateMember member) =>
        Settle(member) is { } settled ? settled is { Disposition: Disposition.Ships, Edge.Plan: null } : IsTolerated(member);

    /// <summary>Whether a member that is not settled would be refused as a value, rather than left behind, if it cannot ship.</summary>
    public bool IsTolerated(StateMember member) => ReasonToLeave(member) is null;

    private string? ReasonToLeave(StateMember member) => member.IsInheritedItems ? null
        : HidingOf(member) is { } hiding ? $"cannot ship, and is hidden from serializers by [{hiding}]"
        : member.Owner.WithContainers().Append(type).Any(rules.Origins.IsVouchedFor)
            ? "cannot ship, and [assembly: Shippable] leaves it behind"
            : null;

    // A member that may stay behind is never the reason for a refusal, unless the user says that it is meant to ship.
    private bool MayNotShip(StateMember member, Edge edge)
    {
        if (!rules.LeavesBehindInPart || HidingAttributes.IsIncludedOnPurpose(member))
            return TypeChecker.FindObstacleInDraft(edge, rules) is not null;
        if (HidingOf(member) is null)
            return TypeChecker.FindUnvouchedRiskInDraft(edge, rules) is not null;
        if (TypeChecker.FindRiskInDraft(edge, rules) is not null)
            return true;

        var canBeAbsent = !member.IsInSource || member.HasInitialValue || !member.Type.IsReferenceType
            || member.DeclaredType.NullableAnnotation != NullableAnnotation.NotAnnotated;
        return canBeAbsent && HidingAttributes.On(member, rules) is not null && PartialPlans.RefuseSomeValues(edge, rules);
    }

    private MemberPlan Shipped(StateMember member)
    {
        var shipped = Shipped(member, rules);
        var edge = shipped.Edge! with { Home = OwnerOf(member).ContainingAssembly };
        return shipped with { Edge = edge, Sentinels = StaticInstances.SentinelsFor(member, rules) };
    }

    private INamedTypeSymbol OwnerOf(StateMember member) => member.IsInheritedItems ? type : member.Owner;

    private string? HidingOf(StateMember member) => HidingAttributes.On(member, rules) ?? HidingAttributes.OnViewOf(member, rules);

    private Fault? WarningOfHidden(StateMember member)
    {
        // A library hides its own caches too, and its user can do nothing about those.
        if (HidingAttributes.On(member, rules) is not { } hiding || HidingAttributes.IsIncludedOnPurpose(member)
            || (member.Privacy != Privacy.None && rules.WrapperOf(member) is null))
        {
            return null;
        }

        var advice = member is { IsInSource: true, CanBeLeftBehind: true }
            ? $"Mark it {member.IgnoreMark} to leave it behind, or [ShipsAs(\"{member.Name}\")] to ship it on purpose."
            : "If it must not reach a queue or a worker, capture only what the task needs. Otherwise suppress this warning.";
        return new(FaultKind.ShipsHiddenMember, $"is hidden from other serializers by [{hiding}], but does ship", advice, Member: member);
    }

    // Vouching is asked for to be rid of handlers and services, so one that takes data with it says so.
    private Fault? WarningOfLostData(StateMember member, Edge edge) =>
        HidingOf(member) is null && TypeChecker.FindObstacleInDraft(edge, rules) is null
        && TypeChecker.FindUnvouchedRiskInDraft(edge, rules) is { Owner: INamedTypeSymbol open } && rules.Subtypes!.HasOnlyData(open)
            ? Fault.Doubt(
                $"is left behind by [assembly: Shippable], though every subtype of {open.Name} can ship",
                $"To ship it, add {TypeOrigins.Vouching(open)}. If the task does not need it, suppress this warning.", member)
            : null;

    private MemberPlan Refuse(StateMember member, Edge edge, FaultPath obstacle)
    {
        var nameable = member.Owner.WithContainers().LastOrDefault(level => rules.IsAccessible(level.OriginalDefinition));
        var advice = nameable is null || member.IsInheritedItems
            ? "Capture only what the task needs, or give the type a formatter with [assembly: MessagePackFormatterFor]."
            : $"If the task does not need it, leave it behind with {TypeOrigins.Vouching(nameable)}.{PriceOfVouching(nameable)}";
        var problem = $"cannot ship: {obstacle.Subject(member.Type)} {obstacle.Fault.Problem}";
        var vacant = VacantPlans.For(edge, $"{OwnerOf(member).Name}.{member.Name} cannot ship, and is not null or empty. {advice}", rules);
        return new(member, Disposition.Refused, problem, edge with { Plan = vacant })
        {
            Fault = Fault.Doubt($"{problem}. A value is refused unless this is null or empty", advice, member),
        };
    }

    // Vouching also leaves behind what only may not ship, which can be all of a value's data.
    private string PriceOfVouching(INamedTypeSymbol vouched)
    {
        var lost = rules.StateOf(type).Members.Where(other =>
            other.Owner.WithContainers().Append(type).Any(level => level.OriginalDefinition.IsSameAs(vouched.OriginalDefinition))
            && !other.IsInheritedItems && Settle(other) is null && IsTolerated(other) && Shipped(other, rules).Edge is { } edge
            && TypeChecker.FindObstacleInDraft(edge, rules) is null && MayNotShip(other, edge)).Select(other => other.Name).ToList();
        return lost.Count == 0 ? "" : $" That leaves {string.Join(", ", lost)} behind too. If it must not, also vouch for the "
            + "interface or abstract class that it holds, or give the type a formatter.";
    }
}
