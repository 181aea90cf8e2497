using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Prints how one formatter reads and writes the fields of <c>value</c>, and collects the accessors that this takes.</summary>
internal sealed class FieldAccess(ObjectPlan plan, TypeNamer namer, NameScope members, HelperFields helpers, ShippingRules rules)
{
    private readonly List<(INamedTypeSymbol Owner, string? GenericClass, List<AccessorModel> Fields)> _accessors = [];
    private readonly Dictionary<StateMember, string> _accessorNames = [];
    private readonly StandIns _standIns = plan.Placement.StandIns;

    public EquatableArray<AccessorGroup> Accessors =>
        [.. _accessors.Select(group => new AccessorGroup(group.GenericClass, ParameterOf(group.Owner), [.. group.Fields]))];

    /// <summary>The expression that reads the member of an object.</summary>
    public string Get(StateMember member, string owner = "value") => member switch
    {
        { IsInheritedItems: true } => $"{InheritedItems(member)}.Of({AsBase(member)})",
        { HasPlainGetter: true } when CanName(member, (member.Symbol as IPropertySymbol)?.GetMethod ?? member.Symbol) =>
            $"{(member.Type is IDynamicTypeSymbol ? "(object)" : "")}{owner}.{NameOf(member)}",
        _ => NeedsReflection(member) ? $"{Reflected(member)}.Get({owner})" : Reference(member, owner),
    };

    /// <summary>Stores into the field itself. Even an automatic setter is passed over, since a weaver may have added code to it.</summary>
    public StoreModel Store(StateMember member, string value) => member switch
    {
        { IsInheritedItems: true } => new(StoreWay.Items, InheritedItems(member), $"{AsBase(member)}, {value}"),
        { FieldName: null } => new(StoreWay.Variable, $"value.{NameOf(member)}", value),
        { Symbol: IFieldSymbol, IsReadOnly: false } when member.Type.IsStorable() && CanName(member, member.Symbol) =>
            new(StoreWay.Variable, $"value.{NameOf(member)}", value),
        _ when NeedsReflection(member) => new(StoreWay.Reflected, Reflected(member), value),
        _ => new(StoreWay.Variable, Reference(member, "value"), value),
    };

    public bool CanSet(StateMember member) => (member.Symbol as IPropertySymbol)?.SetMethod is { } setter && CanName(member, setter);

    private static string NameOf(StateMember member) => Identifiers.Escape(member.Name);

    private bool CanName(StateMember member, ISymbol accessor) => plan.Construction == Construction.Tuple
        || (member.Privacy == Privacy.None && !accessor.IsDeprecated() && !_standIns.AreIn(member.Type)
            && rules.IsAccessible(accessor, plan.Placement.Host, plan.Type) && (member.FieldName is null || NameReachesField(member)));

    // It does so only if no subclass hides or overrides the member.
    private bool NameReachesField(StateMember member) =>
        member.Symbol.CanBeReferencedByName && !member.Symbol.IsDeprecated() && !_standIns.AreIn(plan.Type)
        && plan.Type.SelfAndBases().TakeWhile(level => !level.IsSameAs(member.Owner))
            .All(level => level.GetMembers(member.Symbol.Name).IsEmpty);

    /// <summary>An accessor's signature has to name the field's type and its owner, and have no type parameters but the owner's.</summary>
    private bool NeedsReflection(StateMember member) => _standIns.AreIn(plan.Type) || _standIns.AreIn(member.Type)
        || !member.Type.IsStorable() || !rules.IsAccessible(member.Owner, plan.Placement.Host)
        || (_standIns.Types.Count > 0 && member.Owner.IsGenericType);

    /// <summary>The field of <paramref name="owner"/> as a variable.</summary>
    private string Reference(StateMember member, string owner)
    {
        if (!_accessorNames.TryGetValue(member, out var accessor))
            _accessorNames[member] = accessor = Declare(member);
        return $"{accessor}({(member.Owner.IsValueType ? "ref " : "")}{owner})";
    }

    private string InheritedItems(StateMember member) =>
        $"{namer.Use(ObjectNames.InheritedItems)}<{string.Join(", ", member.Owner.TypeArguments.Select(namer.Plain))}>";

    private string AsBase(StateMember member) =>
        $"({namer.Plain(member.Owner)}){(_standIns.AreIn(plan.Type) ? "(object)" : "")}value";

    private string Reflected(StateMember member) =>
        helpers.Field(member.Name, member.Owner, member.FieldName!, member.Type.IsStorable() ? namer.Plain(member.Type) : "object");

    private string Declare(StateMember member)
    {
        var owner = member.Owner;
        var levels = owner.WithContainers();
        var group = _accessors.Find(known => known.Owner.IsSameAs(owner));
        if (group.Owner is null)
        {
            var parameters = levels.SelectMany(level => level.OriginalDefinition.TypeParameters).ToList();
            parameters.ForEach(parameter => members.Take(parameter.Name));
            var declaration = parameters.Count == 0
                ? null
                : members.Take(owner.Name + "Fields") + SymbolFacts.TypeParameterList(parameters) + namer.Constraints(parameters);
            _accessors.Add(group = (owner, declaration, []));
        }

        var name = members.Take(Identifiers.PascalCase(Identifiers.From(member.Name)) + "Field");
        group.Fields.Add(new AccessorModel(name, member.FieldName!, namer.Plain(member.DeclaredType)));
        var typeArguments = string.Join(", ", levels.SelectMany(level => level.TypeArguments).Select(namer.Plain));
        return group.GenericClass is null ? name : $"{group.GenericClass.Split('<')[0]}<{typeArguments}>.{name}";
    }

    private string ParameterOf(INamedTypeSymbol owner) => (owner.IsValueType ? "ref " : "") + namer.Plain(owner.OriginalDefinition);
}
