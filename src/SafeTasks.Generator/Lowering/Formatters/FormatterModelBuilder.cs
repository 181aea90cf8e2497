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
    private readonly FormatterSite _site;

    protected FormatterModelBuilder(GeneratedPlan plan, ShippingRules rules)
    {
        var standIns = plan.Placement.StandIns;
        _plan = plan;
        _site = FormatterSite.Of(plan, rules);
        Rules = rules;
        Members = new NameScope(["Instance", "Write", "Read", .. RenewalModel.MethodNames, .. standIns.Names]);
        Namer = new TypeNamer(rules.Compilation) { StandIn = standIns.Types.Count == 0 ? null : standIns.NameOf };
        Formatters = new FormatterExpressions(rules, Namer);
    }

    protected ShippingRules Rules { get; }

    protected TypeNamer Namer { get; }

    protected NameScope Members { get; }

    protected FormatterExpressions Formatters { get; }

    /// <summary>Null if the plan needs no generated class.</summary>
    public static FormatterModel? Build(TypePlan plan, ShippingRules rules) => plan switch
    {
        BuiltInPlan { Adapter: { } kind } => Adapters.ModelOf(kind, plan.Type, rules),
        GeneratedPlan generated => Built.GetValue(generated, _ =>
        {
            var own = generated.Placement.Version is null ? ShippingRules.For(rules.Compilation) : rules;
            return plan switch
            {
                FoundPlan found => new FoundModelBuilder(found, own).Build(),
                UnionPlan union => new UnionModelBuilder(union, own).Build(),
                _ => new ObjectModelBuilder((ObjectPlan)plan, own).Build(),
            };
        }),
        _ => null,
    };

    // Tuple names and annotations differ between uses of a type, and all uses share one formatter.
    protected FormatterHeader HeaderOf() => new(
        _site.Accessibility,
        _site.ClassName,
        Namer.Plain(_plan.Type),
        _plan.Type is INamedTypeSymbol { IsGenericType: true }
            ? Regex.Replace(TypeNames.Key(_plan.Type), @"global::(@?\w+\.)*", "")
            : _plan.Type.Name,
        _plan.Placement.Version is ShippingRules.ForJobs ? null : _plan.Placement.Version,
        _plan.Placement.StandIns.Parameters,
        [.. _plan.Placement.StandIns.Constraints]);

    /// <summary>It comes last, once the namer has seen all that the file names.</summary>
    protected FileModel FileOf()
    {
        var host = _plan.Placement.Host;
        var imports = ImportPlanner.For(Rules.Compilation);
        var home = (_site.Namespace, TypeNames.NamespaceOf((_plan as FoundPlan)?.Owner ?? _plan.Type));
        return new(
            _site.HintName,
            _site.Namespace,
            host is null ? [] : [.. host.WithContainers().Select(SymbolFacts.PartialDeclaration)],
            host is null ? imports.AmongFormatters(Namer, Members.Taken, home) : imports.Keywords,
            Usings: [],
            Namer.NamesRetiredCode);
    }
}
