using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>Where the reader gets a member that older bytes lack.</summary>
/// <param name="Value">An expression. See <see cref="Hole"/>.</param>
/// <param name="Constructor">Or else, makes a new object to take it from.</param>
internal sealed record Absence(FormattableString? Value = null, ConstructorCall? Constructor = null)
{
    /// <summary>The runtime puts a nil or a zero in its place, so the formatter needs no code for it.</summary>
    public static readonly Absence Zero = new();
}

/// <summary>Decides what a member holds when the bytes were written before it existed: what a new object would have.</summary>
internal static class AbsentMembers
{
    private static readonly ConditionalWeakTable<ObjectPlan, Dictionary<StateMember, Absence?>> Decided = new();

    /// <summary>Null if nothing says what it should be.</summary>
    public static Absence? Of(MemberPlan member, ObjectPlan owner, ShippingRules rules) =>
        Decided.GetValue(owner, _ => owner.Written.ToDictionary(each => each.State, each => Decide(each, owner, rules)))[member.State];

    /// <summary>What the member's own declaration gives it, if that can be repeated.</summary>
    public static FormattableString? DeclaredValueOf(StateMember member, Placement placement, List<StateMember> atHand, ShippingRules rules)
    {
        if (member.Parameter is { HasExplicitDefaultValue: true } parameter && !placement.StandIns.AreIn(member.Type))
            return $"{parameter}";
        if (!member.HasInitialValue)
            return member.DeclaredType.IsDeclaredNullable() ? $"default" : (FormattableString?)null;

        var initializer = new Initializer(member, placement.Host, atHand);
        return initializer.CanBeCopied(rules) ? $"{initializer}" : (FormattableString?)null;
    }

    private static Absence? Decide(MemberPlan member, ObjectPlan owner, ShippingRules rules)
    {
        if (member.NewValue is not null)
            return new($"default");

        // The reader computes a stored hash code again unless it is zero, which a default struct's must stay.
        var state = member.State;
        if (owner.Type.IsReferenceType && owner.Renewal?.Fields.Contains(state) == true)
            return new($"({state.Type})1");

        var declared = DeclaredValueOf(state, owner.Placement, [], rules);
        var hasOwnValue = state.HasInitialValue || state.Parameter is { HasExplicitDefaultValue: true };
        var asDeclared = declared is null ? null : hasOwnValue ? new(declared) : DefaultOf(member, rules);
        if (state.Parameter is not null)
            return FromParameter(state, owner, rules) ?? asDeclared;

        var isRequired = state.Symbol is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true };
        if (isRequired || state.FieldName is null || owner.Construction == Construction.Tuple)
            return asDeclared;

        // Source shows an initializer. Of another assembly's type, only a constructor's code does.
        var type = (INamedTypeSymbol)owner.Type;
        var code = HasConstructorCode(type, rules) ? rules.Code.Of(type) : null;
        var use = code is null ? null : new FieldUse(state, code);
        if ((hasOwnValue && asDeclared is null) || (state.IsInSource ? use?.IsChangedWhenMade : use?.IsSetWhenMade) == true)
            return FromNewObject(state, owner, rules) ?? (hasOwnValue ? null : FromParameter(state, owner, rules)) ?? asDeclared;

        // Every class has a constructor, so one without code could not be read.
        return hasOwnValue || (code is { Routines.Count: 0 } && type.IsReferenceType) ? asDeclared : DefaultOf(member, rules);
    }

    private static bool HasConstructorCode(INamedTypeSymbol type, ShippingRules rules) => type.SelfAndBases().Any(level =>
        level.SpecialType == SpecialType.None
        && (rules.Origins.IsForeign(level) || level.InstanceConstructors.Any(constructor => !constructor.IsImplicitlyDeclared)));

    private static Absence? FromParameter(StateMember member, ObjectPlan owner, ShippingRules rules) =>
        new ParameterValues(member, owner, rules).Find() is { } value ? new(value) : null;

    // A constructor that leaves the member alone may be one for an ORM, and says nothing about a new object.
    private static Absence? FromNewObject(StateMember member, ObjectPlan owner, ShippingRules rules)
    {
        var type = (INamedTypeSymbol)owner.Type;
        var code = rules.Code.Of(type);
        var plain = type.InstanceConstructors
            .FirstOrDefault(constructor => constructor.Parameters.IsEmpty && rules.CanUse(constructor, owner.Placement.Host));
        if (type.IsAbstract || type.IsValueType || member.IsInheritedItems
            || owner.Placement.StandIns.Types.Count > 0 || StateMember.RequiredOf(type).Any()
            || plain is null || code.Find(plain) is not { } routine || new SideEffects(code, rules.Code).AreIn(routine))
        {
            return null;
        }

        // It would go on belonging to the new object, and not fit the stored members.
        var use = new FieldUse(member, code);
        if (use.IsTiedToOthersBy(routine))
            return null;

        var isUsual = plain.DeclaredAccessibility == Accessibility.Public;
        return isUsual || use.IsFilledBy([routine]) ? new(Constructor: new(plain, [])) : null;
    }

    private static Absence DefaultOf(MemberPlan member, ShippingRules rules)
    {
        var plan = rules.Follow(member.Edge!);
        var isOwnFormat = member.Edge!.Plan is not null || plan is BuiltInPlan { WireName: WireType.Custom };
        var isZero = plan is BuiltInPlan { WireType.Composite.Kind: CompositeKind.Enum } or BuiltInPlan { WireName: WireType.Nullable }
            || plan.Type is { IsReferenceType: true } or { SpecialType: SpecialType.System_Boolean }
            || (plan is BuiltInPlan number && Widening.IsNumber(number.WireName));
        return isZero && !isOwnFormat ? Absence.Zero : new($"default");
    }
}
