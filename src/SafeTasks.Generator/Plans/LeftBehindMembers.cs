using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Lowering;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Says what a member that does not ship holds on the worker, or why that is not good enough.</summary>
internal static class LeftBehindMembers
{
    public static Fault? FaultOf(StateMember member, ObjectPlan plan, ShippingRules rules)
    {
        if (member.IsLock || MessagePackProtocol.Restores(plan) || (member.IsSetAside && OtherCallbacks.Of(plan, rules).Count > 0))
            return null;

        var isNonNullable = member.Type.IsReferenceType && member.DeclaredType.NullableAnnotation == NullableAnnotation.NotAnnotated;
        var mayBeDefault = !isNonNullable || member.Parameter is { HasExplicitDefaultValue: true, ExplicitDefaultValue: not null };
        if (!member.IsInSource)
        {
            var isMade = (plan.Constructor is { } call && !call.Arguments.Contains(member)) || IsCollection(member.Type);
            return mayBeDefault || isMade || member.Symbol is IEventSymbol || (member.IsSetAside && HidingAttributes.On(member) is null)
                ? null
                : new(FaultKind.MayBeRefused, "is left behind, and no constructor can make it again, so it is null on the worker",
                    "If the task needs it, give the type a formatter with [assembly: MessagePackFormatterFor].", Member: member);
        }

        if (BorrowedAttributes.FindSurrogate(member, plan.Members) is { } surrogate)
        {
            return Fault.Loss($"is left behind, and {surrogate.Name}, which stands in for it, has no field to ship",
                $"Remove [IgnoreMember] from {member.Name}, and give it a [MessagePackFormatter] if it needs one.", member);
        }

        if (member.HasInitialValue)
        {
            return plan.Constructor is not null || InitializerPrinter.CanPrint(plan, member, rules) ? null : Fault.Loss(
                "is left behind, and its initializer cannot run on the worker: it uses something private or an argument that is not kept",
                "Make what it uses internal, or make the member nullable and fill it on first use.", member);
        }

        return mayBeDefault || (member.IsSetAside && IsCollection(member.Type)) ? null : Fault.Loss(
            $"is left behind{(member.IsSetAside ? ", since it cannot ship" : " by [IgnoreMember]")}, so it would be null on the worker",
            "Give it an initializer, or make it nullable.", member);
    }

    /// <summary>The expression to store into the member once the object is made, or null to leave it as it is.</summary>
    public static string? ValueOf(StateMember member, ObjectPlan plan, TypeNamer namer, ShippingRules rules)
    {
        var isMade = plan.Constructor is { } call && !call.Arguments.Contains(member);
        if (member.IsLock)
            return isMade ? null : "new()";
        if (plan.Constructor is null && (member.HasInitialValue || member.Parameter is { HasExplicitDefaultValue: true }))
            return InitializerPrinter.WhenAbsent(plan, member, namer, rules);

        var startsEmpty = !rules.IsFormer && (member.IsSetAside || !member.IsInSource) && IsCollection(member.Type)
            && (isMade ? StartsEmpty(member) : !member.DeclaredType.IsDeclaredNullable());
        return startsEmpty ? EmptyOf(member.Type)!(namer) : null;
    }

    /// <summary>Whether no constructor may fill the member: it could raise a domain event again, on the worker.</summary>
    public static bool StartsEmpty(StateMember member) => member.Symbol is IEventSymbol
        || (member is { IsSetAside: true, IsInSource: false } && IsCollection(member.Type)
            && (member.Name.IndexOf("event", StringComparison.OrdinalIgnoreCase) >= 0 || HidingAttributes.IsShownByHiddenProperty(member)));

    public static bool IsCollection(ITypeSymbol type) => EmptyOf(type) is not null;

    public static bool HasDefaultConstructor(ITypeSymbol type, ShippingRules rules) =>
        type is INamedTypeSymbol { IsAbstract: false } named && !StateMember.RequiredOf(type).Any()
        && named.InstanceConstructors.Any(constructor => constructor.Parameters.IsEmpty && rules.IsAccessible(constructor));

    private static Func<TypeNamer, string>? EmptyOf(ITypeSymbol type)
    {
        if (type is IArrayTypeSymbol { Rank: 1 } && type.IsStorable())
            return _ => "[]";
        if (type is not INamedTypeSymbol { Arity: > 0 } named || type.ContainingNamespace?.DottedName() is not { } space)
            return null;

        Func<TypeNamer, string> New(string name) =>
            namer => $"new global::System.Collections.Generic.{name}<{string.Join(", ", named.TypeArguments.Select(namer.Plain))}>()";

        return (space, named.Name) switch
        {
            ("System.Collections.Generic", "IEnumerable" or "ICollection" or "IList" or "IReadOnlyCollection" or "IReadOnlyList") =>
                New("List"),
            ("System.Collections.Generic", "ISet" or "IReadOnlySet") => New("HashSet"),
            ("System.Collections.Generic", "IDictionary" or "IReadOnlyDictionary") => New("Dictionary"),
            ("System.Collections.Immutable", _) when !named.GetMembers("Empty").IsEmpty => namer => $"{namer.Plain(named)}.Empty",
            ("System.Collections.Generic" or "System.Collections.Concurrent" or "System.Collections.ObjectModel", _)
                when named is { IsAbstract: false, IsReferenceType: true } && named.IsOrInherits(KnownTypes.Sequence)
                && named.InstanceConstructors.Any(made => made is { Parameters: [], DeclaredAccessibility: Accessibility.Public }) =>
                _ => "new()",
            _ => null,
        };
    }
}
