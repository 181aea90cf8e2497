using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>
/// Restores the members that a type leaves behind as MessagePackSerializer would: with its constructor and its callbacks.
/// A type that leaves nothing behind needs neither, and they could only change it.
/// </summary>
internal static class MessagePackProtocol
{
    private const string Callbacks = "MessagePack.IMessagePackSerializationCallbackReceiver";
    private const string MarkedConstructor = "MessagePack.SerializationConstructorAttribute";

    public static bool HasCallbacks(ObjectPlan plan) => LeavesStateBehind(plan) && plan.Type.IsOrInherits(Callbacks);

    /// <summary>Whether the type's own code is trusted to fill what it leaves behind.</summary>
    public static bool Restores(ObjectPlan plan) => HasCallbacks(plan) || plan.Constructor is { IsMessagePacks: true };

    /// <summary>
    /// Adds the properties through which MessagePack carries a member that is left behind, such as <c>Ticks</c> for a <c>When</c>.
    /// </summary>
    public static void AddStandIns(ObjectPlan plan, List<List<StateMember>> levels, ShippingRules rules)
    {
        var shipped = levels.SelectMany(level => level).Where(member => !member.IsLeftBehind).ToList();
        var isTrusted = HasCallbacks(plan) || Marked(plan) is not null;
        var properties = plan.LeftBehind.Where(member => !member.IsSetAside).SelectMany(member => member.IsInSource
            ? isTrusted && BorrowedAttributes.FindSurrogate(member, shipped) is { } surrogate ? [surrogate] : []
            : rules.IsFormer ? [] : BorrowedAttributes.PossibleSurrogates(member.Owner, shipped));
        var standIns = properties.Distinct<IPropertySymbol>(SymbolEqualityComparer.Default)
            .Where(property => property.GetMethod is { } getter && rules.IsAccessible(getter) && !property.IsDeprecated())
            .Where(property => !shipped.Exists(member => member.Name == property.Name))
            .Select(property => VisibleState.FromProperty(property, fieldName: null)).ToList();
        if (standIns.Count > 0)
            levels.Add(standIns);
    }

    public static ConstructorCall? ConstructorOf(ObjectPlan plan, ShippingRules rules)
    {
        var type = (INamedTypeSymbol)plan.Type;
        var hasStandIn = plan.Members.Exists(member => member is { FieldName: null, IsInheritedItems: false });
        var needsCode = plan.LeftBehind.Exists(member => !member.IsSetAside && !member.HasInitialValue && member.Parameter is null);
        var marked = Marked(plan);
        if (marked is null && !HasCallbacks(plan) && !hasStandIn && !(needsCode && type.HasAttribute(KnownTypes.MessagePackObject)))
            return null;

        // MessagePack takes the marked constructor, or else the public one with the most parameters that it can fill.
        var candidates = marked is not null
            ? [marked]
            : type.InstanceConstructors.Where(constructor => constructor.DeclaredAccessibility == Accessibility.Public);
        var call = candidates.Where(constructor => rules.IsAccessible(constructor, plan.Site.Host) && !constructor.IsDeprecated())
            .OrderByDescending(constructor => constructor.Parameters.Length)
            .Select(constructor => Match(constructor, plan, rules))
            .FirstOrDefault(found => found is not null);

        // A constructor that nobody wrote restores nothing.
        return call is { Method.IsImplicitlyDeclared: true } && marked is null && !HasCallbacks(plan) && !hasStandIn ? null : call;
    }

    private static bool LeavesStateBehind(ObjectPlan plan) => plan.LeftBehind.Exists(member => !member.IsLock);

    private static IMethodSymbol? Marked(ObjectPlan plan) => LeavesStateBehind(plan)
        ? ((INamedTypeSymbol)plan.Type).InstanceConstructors.FirstOrDefault(constructor => constructor.HasAttribute(MarkedConstructor))
        : null;

    // An integer key is the position of a parameter. Otherwise their names agree.
    private static ConstructorCall? Match(IMethodSymbol constructor, ObjectPlan plan, ShippingRules rules)
    {
        StateMember? ArgumentFor(IParameterSymbol parameter) => plan.Members
            .Where(member => parameter.RefKind == RefKind.None && rules.Compilation.ClassifyCommonConversion(member.Type, parameter.Type)
                is { IsIdentity: true } or { IsImplicit: true, IsReference: true })
            .FirstOrDefault(member => member.Find(KnownTypes.Key)?.ConstructorArguments is [{ Value: int key }]
                ? key == parameter.Ordinal
                : new[] { member.WireName, member.BareName }.Contains(parameter.Name, StringComparer.OrdinalIgnoreCase));

        var arguments = constructor.Parameters.Select(ArgumentFor).OfType<StateMember>().ToList();
        return arguments.Count == constructor.Parameters.Length
            ? new(constructor, arguments, IsProvenToStore: false) { IsMessagePacks = true }
            : null;
    }
}
