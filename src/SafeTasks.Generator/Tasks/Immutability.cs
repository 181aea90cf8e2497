using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>Proves that nothing a row ships can change once the row is made, which spares the engine copying it.</summary>
internal sealed class Immutability(ShippingRules rules)
{
    private static readonly string[] Values = ["System.String", "System.Uri", "System.Version", "System.Numerics.BigInteger"];
    private static readonly string[] Collections = ["System.Collections.Immutable", "System.Collections.Frozen"];

    private readonly HashSet<TypePlan> _seen = [];

    public static bool IsProven(TypePlan plan, ShippingRules rules) => new Immutability(rules).Holds(plan);

    private static bool IsSetOnce(StateMember member) =>
        member.Symbol is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null or { IsInitOnly: true } };

    private static bool OnlyHoldsItsArguments(INamedTypeSymbol type) =>
        type.Is("System.Nullable")
        || (type.ContainingType is null && Collections.Contains(type.ContainingNamespace.DottedName()));

    // A struct is copied whenever it is passed, so only what it refers to matters.
    private bool Holds(TypePlan plan) => !_seen.Add(plan) || plan switch
    {
        { Type.IsUnmanagedType: true } => true,
        ObjectPlan members => (plan.Type.IsValueType || members.Written.All(member => IsSetOnce(member.State)))
            && rules.FollowAll(plan).All(Holds),
        UnionPlan or OpenPlan => rules.FollowAll(plan).All(Holds),
        { Type: INamedTypeSymbol type } when OnlyHoldsItsArguments(type) => type.TypeArguments.All(part => Holds(rules.PlanFor(part))),
        _ => Values.Any(name => plan.Type.Is(name)),
    };
}
