using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>The static fields of one formatter that are not formatters themselves.</summary>
internal sealed class HelperFields(GeneratedPlan plan, TypeNamer namer, FormatterExpressions formatters, ShippingRules rules)
{
    private readonly List<HelperField> _fields = [];

    public EquatableArray<HelperField> All => [.. _fields];

    public string Keep(string wantedName, string type, params string[] value)
    {
        var field = _fields.Find(known => known.Type == type && known.Value.SequenceEqual(value));
        if (field is null)
            _fields.Add(field = new HelperField(formatters.TakeName(wantedName), type, [.. value]));
        return field.Name;
    }

    /// <summary>A field that is reached by reflection.</summary>
    public string Field(string name, INamedTypeSymbol owner, string fieldName, string type) => Keep(
        name + "Field",
        $"{namer.Use(ObjectNames.HiddenField)}<{type}>",
        $"{namer.Use(ObjectNames.HiddenType)}.Field<{type}>({TypeOf(owner)}, {StringLiteral.Of(fieldName)})");

    /// <summary>An expression for the type that trimming can follow, which a type parameter is not.</summary>
    public string TypeOf(ITypeSymbol type) => rules.IsAccessible(type, plan.Placement.Host)
        ? $"typeof({namer.Plain(type)})"
        : FormatterExpressions.TypeNamed(RuntimeNames.Qualified(type), namer);
}
