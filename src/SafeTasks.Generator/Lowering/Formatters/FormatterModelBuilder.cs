using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Turns a plan into the text-only model of its formatter.</summary>
internal abstract class FormatterModelBuilder
{
    private static readonly ConditionalWeakTable<GeneratedPlan, FormatterModel> Built = new();

    private readonly GeneratedPlan _plan;

    protected FormatterModelBuilder(GeneratedPlan plan, ShippingRules rules)
    {
        _plan = plan;
        Rules = rules;
        Members = new NameScope(["Instance", "Write", "Read", .. plan.Site.StandIns.Names]);
        Namer = new TypeNamer(rules.Compilation) { StandIn = plan.Site.StandIns.Types.Count == 0 ? null : plan.Site.StandIns.NameOf };
        Formatters = new FormatterExpressions(rules, Namer);
    }

    protected ShippingRules Rules { get; }

    protected TypeNamer Namer { get; }

    protected NameScope Members { get; }

    protected FormatterExpressions Formatters { get; }

    // Tuple names and annotations differ between uses of a type, and all uses share one formatter.
    protected string Display => _plan.Type is INamedTypeSymbol { IsGenericType: true }
        ? Regex.Replace(TypeNames.Key(_plan.Type), @"global::(@?\w+\.)*", "")
        : _plan.Type.Name;

    public static FormatterModel Build(GeneratedPlan plan, ShippingRules rules) => Built.GetValue(plan, _ => plan switch
    {
        AdapterPlan adapter => adapter.Model,
        ObjectPlan members => new ObjectModelBuilder(members, rules.Of(plan)).Build(),
        _ => new UnionModelBuilder((UnionPlan)plan, rules.Of(plan)).Build(),
    });

    protected FileModel FileOf() => new(
        _plan.Site.HintName,
        _plan.Site.Namespace,
        _plan.Site.Host is { } host ? [.. host.Containers().Append(host).Select(SymbolFacts.PartialDeclaration)] : [],
        _plan.Site.Host is null ? Rules.Imports.AmongFormatters(Namer, Members.Taken) : Rules.Imports.Keywords,
        Usings: [],
        Namer.NamesRetiredCode);
}
