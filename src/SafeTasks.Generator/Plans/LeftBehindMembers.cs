using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Says what a member with no place on the wire holds on the worker, and whether that serves as well as what it held.</summary>
internal sealed class LeftBehindMembers(
    ObjectLayout layout, Construction construction, ConstructorCall? constructor, Restoration restoration, ShippingRules rules)
{
    /// <summary>
    /// Whether a collection of another assembly holds what is pending, such as domain events, rather than what it was made with.
    /// A constructor must not fill that again on the worker.
    /// </summary>
    public static bool IsPending(StateMember member, INamedTypeSymbol type, ShippingRules rules) =>
        member is { IsInSource: false, IsIgnored: false } && EmptyCollections.Of(member.Type) is not null
        && (HidingAttributes.OnViewOf(member, rules) is not null
            || new FieldUse(member, rules.Code.Of(type)) is { ShrinksLater: true } or { IsHandedOut: true, GrowsLater: true });

    public MemberPlan Complete(MemberPlan member)
    {
        var state = member.State;
        if (!member.IsMissing)
            return member.Edge is null && IsConstructed(state) ? member with { NewValue = null } : member;

        var use = new FieldUse(state, rules.Code.Of(layout.Type));
        var completed = member with { NewValue = ValueOf(state), Fault = IsInOwnHands(state) ? null : FaultOf(state) };
        return IsRestored(use) ? MadeAnew(completed, "the type's own code restores it")
            : IsAsMade(state, use) ? MadeAnew(completed, "nothing changes it once it is initialised")
            : completed with { Fault = completed.Fault ?? member.Fault };
    }

    private static MemberPlan MadeAnew(MemberPlan member, string why) =>
        member with { Disposition = Disposition.MadeAnew, Reason = $"{member.Reason}; {why}" };

    private bool IsConstructed(StateMember member) => constructor is not null && !constructor.Arguments.Contains(member);

    /// <summary>Whether the type has declared code to fill such a member.</summary>
    private bool IsInOwnHands(StateMember member) =>
        restoration.HasCallbacks || construction == Construction.MessagePack || (!member.IsIgnored && restoration.Callbacks.Count > 0)
        || rules.Withholds(member, layout.Type);

    private bool IsRestored(FieldUse use)
    {
        var code = rules.Code.Of(layout.Type);
        var properties = restoration.Setters.Select(setter => setter.Property)
            .Concat(layout.Written.Where(member => member.FieldName is null).Select(member => member.Symbol).OfType<IPropertySymbol>());
        var declared = construction == Construction.MessagePack ? constructor!.Method : null;
        var methods = properties.Select(property => property.SetMethod).Append(declared).Select(code.Find).OfType<Routine>();
        var names = restoration.HasCallbacks ? ["OnAfterDeserialize"] : restoration.Callbacks.Select(callback => callback.Method.Name);
        return use.IsFilledBy(methods.Concat(code.Routines.Where(routine => names.Contains(routine.Name.Name.Split('.')[^1]))));
    }

    private bool IsAsMade(StateMember member, FieldUse use) => member is { Symbol: not IEventSymbol, IsClosedToOthers: true }
        && IsMadeAlike(member, use)
        && use is { IsAssignedLater: false, GrowsLater: false, ShrinksLater: false, IsHandedOut: false };

    // Where no constructor runs, the worker repeats the initializer alone.
    private bool IsMadeAlike(StateMember member, FieldUse use) => member.IsInSource
        ? member.HasInitialValue && (constructor is not null || !use.IsChangedWhenMade)
        : IsConstructed(member) && !IsPending(member, layout.Type, rules)
            && Constructors.KeepsItsArguments(constructor!, layout.Type, rules);

    private FormattableString? ValueOf(StateMember member)
    {
        if (constructor is null && (member.HasInitialValue || member.Parameter is { HasExplicitDefaultValue: true }))
            return AbsentMembers.DeclaredValueOf(member, layout.Placement, layout.Written, rules);

        var isEmpty = IsConstructed(member)
            ? IsPending(member, layout.Type, rules)
            : member is not { IsIgnored: true, IsInSource: true } && !member.DeclaredType.IsDeclaredNullable();
        return isEmpty ? EmptyCollections.Of(member.Type) : null;
    }

    private Fault? FaultOf(StateMember member)
    {
        var isCollection = EmptyCollections.Of(member.Type) is not null;
        var mayBeDefault = !member.Type.IsReferenceType || member.DeclaredType.NullableAnnotation != NullableAnnotation.NotAnnotated
            || member.Parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: not null };
        if (!member.IsInSource)
        {
            var isVouchedAway = !member.IsIgnored && HidingAttributes.On(member, rules) is null;
            var isSound = mayBeDefault || isCollection || isVouchedAway || IsConstructed(member) || member.Symbol is IEventSymbol;
            return isSound ? null : Fault.Doubt(
                "is left behind, and no constructor can make it again, so it is null on the worker",
                "If the task needs it, give the type a formatter with [assembly: MessagePackFormatterFor].", member);
        }

        if (BorrowedAttributes.FindSurrogate(member, layout.Written, rules) is { } surrogate)
        {
            return Fault.Loss($"is left behind, and {surrogate.Name}, which stands in for it, has no field to ship",
                $"Remove [IgnoreMember] from {member.Name}, and give it a [MessagePackFormatter] if it needs one.", member);
        }

        if (member.HasInitialValue)
        {
            return constructor is not null || ValueOf(member) is not null ? null : Fault.Loss(
                "is left behind, and its initializer cannot run on the worker: it uses something private or an argument that is not kept",
                "Make what it uses internal, or make the member nullable and fill it on first use.", member);
        }

        return mayBeDefault || (isCollection && !member.IsIgnored) ? null : Fault.Loss(
            $"is left behind{(member.IsIgnored ? " by [IgnoreMember]" : ", since it cannot ship")}, so it would be null on the worker",
            "Give it an initializer, or make it nullable.", member);
    }
}
