using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Prints how one formatter reads and writes the fields of <c>value</c>, and collects the accessors that this takes.</summary>
internal sealed class FieldAccess(ObjectPlan plan, TypeNamer namer, NameScope members, HelperFields helpers)
{
    private readonly List<(INamedTypeSymbol Owner, string? GenericClass, List<AccessorModel> Fields)> _accessors = [];
    private readonly Dictionary<StateMember, string> _accessorNames = [];

    public EquatableArray<AccessorGroup> Accessors =>
        [.. _accessors.Select(group => new AccessorGroup(group.GenericClass, ParameterOf(group.Owner), [.. group.Fields]))];

    public static string NameOf(StateMember member) => Identifiers.Escape(member.Name);

    /// <summary>An accessor's signature has to name the field's type and its owner, and have no type parameters but the owner's.</summary>
    public bool NeedsReflection(StateMember member) =>
        plan.Site.StandIns.AreIn(plan.Type) || plan.Site.StandIns.AreIn(member.Type) || !member.Type.IsStorable()
        || (plan.Site.StandIns.Types.Count > 0 && member.Owner.IsGenericType);

    public string Get(StateMember member) => member switch
    {
        { IsInheritedItems: true } => $"{InheritedItems(member)}.Of({AsBase(member)})",
        { CanGet: true } => $"value.{NameOf(member)}",
        _ => NeedsReflection(member) ? $"{Reflected(member)}.Get(value)" : Reference(member, "value"),
    };

    /// <summary>A whole statement.</summary>
    public string Set(StateMember member, string expression) => member switch
    {
        { IsInheritedItems: true } => $"{InheritedItems(member)}.Restore({AsBase(member)}, {expression}, context);",
        { CanSet: true, Symbol: not IPropertySymbol { SetMethod.IsInitOnly: true } } => $"value.{NameOf(member)} = {expression};",
        _ when NeedsReflection(member) => $"{Reflected(member)}.Set(ref value, {expression});",
        _ => $"{Reference(member, "value")} = {expression};",
    };

    /// <summary>The field of <paramref name="owner"/> as a variable.</summary>
    public string Reference(StateMember member, string owner)
    {
        if (!_accessorNames.TryGetValue(member, out var accessor))
            _accessorNames[member] = accessor = Declare(member);
        return $"{accessor}({(member.Owner.IsValueType ? "ref " : "")}{owner})";
    }

    private string InheritedItems(StateMember member) =>
        $"{namer.Use(ObjectNames.InheritedItems)}<{string.Join(", ", member.Owner.TypeArguments.Select(namer.Plain))}>";

    private string AsBase(StateMember member) =>
        $"({namer.Plain(member.Owner)}){(plan.Site.StandIns.AreIn(plan.Type) ? "(object)" : "")}value";

    private string Reflected(StateMember member) =>
        helpers.Field(member.Name, member.Owner, member.FieldName!, member.Type.IsStorable() ? namer.Plain(member.Type) : "object");

    private string Declare(StateMember member)
    {
        var owner = member.Owner;
        var levels = owner.Containers().Append(owner).ToList();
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
