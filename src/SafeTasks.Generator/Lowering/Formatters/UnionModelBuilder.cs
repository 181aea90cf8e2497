using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Models the formatter of a type with a declared list of subtypes.</summary>
internal sealed class UnionModelBuilder : FormatterModelBuilder
{
    private readonly UnionPlan _plan;

    public UnionModelBuilder(UnionPlan plan, ShippingRules rules)
        : base(plan, rules) => _plan = plan;

    public UnionFormatterModel Build()
    {
        bool IsSubtype(Edge edge, Edge other) =>
            Rules.Compilation.ClassifyCommonConversion(edge.Type, other.Type) is { IsImplicit: true, IsUserDefined: false };

        // A subtype must be tested before any of its base types.
        var locals = new NameScope("reader", "writer", "context", "value");
        var cases = _plan.Cases.Select(@case => (@case.Edge, @case.Key, @case.Edge.Type.Name))
            .OrderByDescending(@case => _plan.Edges.Count(other => IsSubtype(@case.Edge, other)))
            .Select(@case => new UnionCaseModel(@case.Key, Namer.Plain(@case.Edge.Type), locals.Take(Identifiers.CamelCase(@case.Name)),
                FormatterOf(@case.Edge)));
        var (subtype, list) = (Namer.Use(ObjectNames.Subtype), Namer.Use(ObjectNames.SubtypeList));
        return new UnionFormatterModel(HeaderOf(), subtype, list, [.. cases], Formatters.Fields) { File = FileOf() };
    }

    private string FormatterOf(Edge subtype) => Rules.Identity.IsKeptBehind(_plan, subtype)
        ? Formatters.Keep(
            Namer.Plain(subtype.Type), $"{Names.Formatters}.Once({Formatters.Print(Rules.Follow(subtype))})", subtype.Type.Name)
        : Formatters.For(Rules.Follow(subtype), subtype.Type.Name);
}
