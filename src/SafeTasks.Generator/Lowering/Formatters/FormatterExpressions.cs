using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Prints the formatters that one generated class uses, and keeps those that have to be built in static fields.</summary>
internal sealed class FormatterExpressions(ShippingRules rules, TypeNamer namer)
{
    private List<FormatterField> _fields = [];
    private NameScope _names = new();
    private List<(TypePlan Plan, ShippingRules Rules)> _printed = [];

    public string FieldPrefix { get; init; } = "s_";

    public EquatableArray<FormatterField> Fields => [.. _fields];

    /// <summary>The generated classes that the printed expressions need, directly or not.</summary>
    public IEnumerable<FormatterModel> Needed
    {
        get
        {
            var seen = new HashSet<TypePlan>();
            return
            [
                .. _printed.SelectMany(root => root.Rules.Identity.ReachedFrom(root.Plan).Prepend(root.Plan).Where(seen.Add)
                    .Select(plan => FormatterModelBuilder.Build(plan, root.Rules))).OfType<FormatterModel>(),
            ];
        }
    }

    /// <summary>The same fields, for the plans of a released version.</summary>
    public FormatterExpressions Under(ShippingRules released) =>
        new(released, namer) { _fields = _fields, _names = _names, _printed = _printed };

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
        plan is BuiltInPlan { IsReady: false } or OpenPlan || IsMadeByName(plan)
            ? Keep(namer.Plain(plan.Type), Print(plan), member)
            : Print(plan);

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

    public string TakeName(string wanted) => _names.Take(FieldPrefix + Identifiers.CamelCase(Identifiers.From(wanted)));

    /// <summary>The formatter of a whole row, which tracks objects only if the row can reach one twice.</summary>
    public string PrintRow(TypePlan plan) => rules.Identity.MayRepeat([plan]) ? $"{Names.Formatters}.Graph({Print(plan)})" : Print(plan);

    public string Print(TypePlan plan)
    {
        _printed.Add((plan, rules));
        return Spell(plan);
    }

    private string Spell(TypePlan plan) => plan switch
    {
        BuiltInPlan builtIn =>
            new Expressions(namer, rules).Print(builtIn.Formatter, string.Join(", ", rules.FollowAll(plan).Select(Spell))),
        OpenPlan { IsAnything: true } open => $"{Names.Formatters}.Object({Spell(open.Subtypes)})",
        OpenPlan open => $"{Names.Formatters}.Open({Spell(open.Exact)}, {Spell(open.Subtypes)})",
        GeneratedPlan hidden when IsMadeByName(plan) =>
            $"{Names.Formatters}.Hidden<{namer.Plain(plan.Type)}>({TypeNamed(FormatterSite.Of(hidden, rules).RuntimeName, namer)})",
        _ => $"{FormatterSite.Of((GeneratedPlan)plan, rules).Reference(namer)}.Instance",
    };

    // A formatter with stand-ins lies outside the user's types, so it cannot name one that is nested there either.
    private bool IsMadeByName(TypePlan plan) => plan is GeneratedPlan { Placement: var place }
        && (place.StandIns.Types.Count > 0 || (place.Host is not null && namer.StandIn is not null));
}
