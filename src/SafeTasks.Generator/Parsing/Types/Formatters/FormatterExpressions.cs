using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Prints the formatters that one generated class uses, and keeps those that have to be built in static fields.</summary>
internal sealed class FormatterExpressions(ShippingRules rules, TypeNamer namer)
{
    private readonly List<FormatterField> _fields = [];
    private readonly NameScope _names = new();

    public EquatableArray<FormatterField> Fields => [.. _fields];

    /// <summary>An expression that is cheap to evaluate for every value. A field, if one is needed, is named after the member.</summary>
    public string For(TypePlan plan, string member) =>
        plan is BuiltInPlan { IsReady: false } ? Keep(namer.Plain(plan.Type), Print(plan), member) : Print(plan);

    public string Keep(string type, string value, string member)
    {
        var field = _fields.Find(known => known.Value == value);
        if (field is null)
            _fields.Add(field = new FormatterField(_names.Take("s_" + Identifiers.CamelCase(Identifiers.From(member))), type, value));
        return field.Name;
    }

    /// <summary>The formatter of a whole row.</summary>
    public string PrintRow(TypePlan plan) => Print(plan);

    public string Print(TypePlan plan) => plan is BuiltInPlan builtIn
        ? builtIn.Formatter(namer, string.Join(", ", plan.Edges.Select(edge => Print(rules.Follow(edge)))))
        : $"{((GeneratedPlan)plan).Site.Reference(namer)}.Instance";
}
