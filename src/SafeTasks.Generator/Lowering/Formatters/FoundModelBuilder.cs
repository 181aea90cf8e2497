using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>
/// Models the list of a type's found subtypes. It is data, since the compiler takes quadratic time over a switch on types,
/// and no one place may be able to name them all.
/// </summary>
internal sealed class FoundModelBuilder : FormatterModelBuilder
{
    private readonly FoundPlan _plan;

    public FoundModelBuilder(FoundPlan plan, ShippingRules rules)
        : base(plan, rules) => _plan = plan;

    public FoundFormatterModel Build()
    {
        var subtype = Namer.Use(ObjectNames.Subtype);
        var entries = _plan.Cases.OrderBy(@case => @case.Name, StringComparer.Ordinal).Select(EntryOf)
            .Concat(_plan.Refusals.Select(no => $"Refused({StringLiteral.Of(RuntimeNames.Shown(no.Type))}, {StringLiteral.Of(no.Reason)})"))
            .Select(entry => $"{subtype}.{entry}");
        return new(HeaderOf(), Namer.Use(ObjectNames.SubtypeFormatter), subtype, [.. entries]) { File = FileOf() };
    }

    private string EntryOf(UnionCase @case)
    {
        var plan = Rules.Follow(@case.Edge);
        var key = @case.Key.ToString(CultureInfo.InvariantCulture);
        var own = (plan as OpenPlan)?.Exact ?? plan;
        var entry = own is GeneratedPlan { Placement: { Host: not null } or { StandIns.Types.Count: > 0 } } hidden
            ? $"Hidden({key}, {FormatterExpressions.TypeNamed(FormatterSite.Of(hidden, Rules).RuntimeName, Namer)})"
            : $"Of({key}, {Formatters.Print(plan)})";
        return Rules.Identity.IsKeptBehind(_plan, @case.Edge) ? entry + ".Once()" : entry;
    }
}
