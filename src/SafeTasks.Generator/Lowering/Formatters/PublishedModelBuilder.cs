using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering.Formatters;

/// <summary>Describes a <c>[Shippable]</c> type for other assemblies. <see cref="PublishedTypes"/> reads the result.</summary>
internal static class PublishedModelBuilder
{
    public static Contribution? Build(INamedTypeSymbol type, Compilation compilation)
    {
        var rules = ShippingRules.For(compilation);
        if (!rules.IsAccessible(type) || type.IsInFileLocalType())
            return null;

        var namer = new TypeNamer(compilation);
        var name = namer.Plain(type.IsGenericType ? type.ConstructUnboundGenericType() : type);
        var hasPrivateState = SourceState.Read(type)
            .Any(member => !IsVisibleOutside(member) && (!member.IsLeftBehind || member.HasInitialValue));
        var shapes = new ShapeBuilder(rules);
        var plan = type.IsGenericType ? null : rules.PlanFor(type);
        var current = Publish(plan);
        var former = current is not null && rules.DiffersFromFormer(plan!) ? Publish(rules.Former.PlanFor(type)) : null;
        return new Contribution(
            [.. shapes.Generated.Select(reached => FormatterModelBuilder.Build(reached, rules))],
            Published: new PublishedModel(name, current, former, hasPrivateState, namer.NamesRetiredCode));

        PublishedLayout? Publish(TypePlan? candidate) =>
            candidate is GeneratedPlan { Site.StandIns.Types.Count: 0 } generated && TypeChecker.FindObstacle(generated, rules) is null
                ? new(generated.Site.Reference(namer), ShapeText.Format(shapes.ShapeOf(generated)))
                : null;
    }

    private static bool IsVisibleOutside(StateMember member) => member.HasPlainGetter
        && member.Symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;
}
