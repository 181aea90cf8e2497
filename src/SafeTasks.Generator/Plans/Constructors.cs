using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// Chooses how an object is made. A constructor that may do more than store runs only to restore members that are left behind.
/// </summary>
internal static class Constructors
{
    public static ConstructorCall? Choose(ObjectPlan plan, ShippingRules rules) =>
        MessagePackProtocol.ConstructorOf(plan, rules)
        ?? ForInitializersElsewhere(plan, rules)
        ?? (rules.Origins.IsForeign(plan.Type) ? null : ConstructorProof.Choose(plan, rules));

    /// <summary>The constructors that generated code can call with members of the same name and type.</summary>
    public static IEnumerable<ConstructorCall> Matching(INamedTypeSymbol type, List<StateMember> members, ShippingRules rules) =>
        type.InstanceConstructors.Where(constructor => rules.IsAccessible(constructor) && !constructor.IsDeprecated())
            .Select(constructor => Match(constructor, members, rules)).OfType<ConstructorCall>();

    private static ConstructorCall? ForInitializersElsewhere(ObjectPlan plan, ShippingRules rules)
    {
        var unseen = plan.LeftBehind.FindAll(member => !member.IsInSource && !member.IsLock && !LeftBehindMembers.StartsEmpty(member)
            && !(member.IsSetAside && (member.DeclaredType.IsDeclaredNullable() || member.Type.IsValueType)));
        if (unseen.Count == 0 || rules.IsFormer)
            return null;

        // An object such as a compiled delegate is made from the arguments. A collection seldom is.
        var calls = Matching((INamedTypeSymbol)plan.Type, [.. plan.Members, .. plan.LeftBehind], rules)
            .Where(call => !call.Arguments.Any(argument => argument.IsSetAside))
            .OrderBy(call => call.Arguments.Count);
        return unseen.Exists(member => member.IsSetAside && !LeftBehindMembers.IsCollection(member.Type))
            ? calls.LastOrDefault()
            : calls.FirstOrDefault();
    }

    private static ConstructorCall? Match(IMethodSymbol constructor, List<StateMember> members, ShippingRules rules)
    {
        bool IsNamed(StateMember member, string name) => name.Equals(member.Name, StringComparison.OrdinalIgnoreCase)
            || (!rules.IsFormer && name.Equals(member.BareName, StringComparison.OrdinalIgnoreCase));

        var arguments = constructor.Parameters.Where(parameter => parameter.RefKind == RefKind.None)
            .Select(parameter => members.Find(member => IsNamed(member, parameter.Name) && parameter.Type.IsSameAs(member.Type)))
            .OfType<StateMember>().ToList();
        return arguments.Count == constructor.Parameters.Length ? new(constructor, arguments, IsProvenToStore: false) : null;
    }
}
