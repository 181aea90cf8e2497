using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Prints the formatters that one generated class uses, and keeps those that have to be built in static fields.</summary>
internal sealed class FormatterExpressions(ShippingRules rules, TypeNamer namer)
{
    private readonly List<FormatterField> _fields = [];
    private readonly NameScope _names = new();

    public EquatableArray<FormatterField> Fields => [.. _fields];

    /// <summary>A constant name, which trimming and Native AOT follow. The result is null if there is no such type.</summary>
    public static string TypeNamed(string runtimeName, TypeNamer namer)
    {
        // The SDK's trim analyzer crashes on the name of a type inside a generic one. It skips a sum that only the compiler folds.
        var name = Regex.IsMatch(runtimeName, @"`\d+\+")
            ? $"{StringLiteral.Of(runtimeName[..^1])} + {SymbolDisplay.FormatLiteral(runtimeName[^1], quote: true)}"
            : StringLiteral.Of(runtimeName);
        return $"{namer.Use(ObjectNames.Type)}.GetType({name})";
    }

    /// <summary>An expression that is cheap to evaluate for every value. A field, if one is needed, is named after the member.</summary>
    public string For(TypePlan plan, string member) =>
        plan is BuiltInPlan { IsReady: false } || IsMadeByName(plan) ? Keep(namer.Plain(plan.Type), Print(plan), member) : Print(plan);

    public ScalarModel? ScalarOf(TypePlan plan) => Scalars.Of(plan, rules, namer);

    /// <summary>As <see cref="For"/>, but a scalar gets no field, since its formatter is not called for every value.</summary>
    public string ForSlot(TypePlan plan, string member) => ScalarOf(plan) is null ? For(plan, member) : Print(plan);

    public string Keep(string type, string value, string member)
    {
        var field = _fields.Find(known => known.Value == value);
        if (field is null)
            _fields.Add(field = new FormatterField(TakeName(member), type, value));
        return field.Name;
    }

    public string TakeName(string wanted) => _names.Take("s_" + Identifiers.CamelCase(Identifiers.From(wanted)));

    /// <summary>The formatter of a whole row, which tracks objects only if the row can reach one twice.</summary>
    public string PrintRow(TypePlan plan) => rules.Identity.MayRepeat([plan]) ? $"{Names.Formatters}.Graph({Print(plan)})" : Print(plan);

    public string Print(TypePlan plan) => plan switch
    {
        BuiltInPlan builtIn => builtIn.Formatter(namer, string.Join(", ", plan.Edges.Select(edge => Print(rules.Follow(edge))))),
        GeneratedPlan { Site: var site } when IsMadeByName(plan) =>
            $"{Names.Formatters}.Hidden<{namer.Plain(plan.Type)}>({TypeNamed(site.RuntimeName, namer)})",
        _ => $"{((GeneratedPlan)plan).Site.Reference(namer)}.Instance",
    };

    // A formatter with stand-ins lies outside the user's types, so it cannot name one that is nested there either.
    private bool IsMadeByName(TypePlan plan) =>
        plan is GeneratedPlan { Site: var site } && (site.StandIns.Types.Count > 0 || (site.Host is not null && namer.StandIn is not null));
}
