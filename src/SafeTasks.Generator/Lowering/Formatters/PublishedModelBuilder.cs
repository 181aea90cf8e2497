using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Layouts;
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
        var hasPrivateState = rules.StateOf(type).Members.Where(member => member.Owner.IsSameAs(type))
            .Any(member => !IsVisibleOutside(member) && (!member.IsIgnored || member.HasInitialValue));

        // Each project finds subtypes for itself, so only the type's own values are published.
        var plan = type.IsGenericType || rules.ExactPlanFor(type) is FoundPlan ? null : rules.ExactPlanFor(type);
        var shape = plan is not null && TypeChecker.FindObstacle(plan, rules) is null ? rules.Shapes.ShapeOf(plan) : null;
        var formatters = new FormatterExpressions(rules, namer);
        var shapes = new List<Shape>();
        var current = shape is null ? null : Publish(plan, shape, rules);
        var released = shape is null ? [] : ReleasedLayout.Of([(plan!, type)], shape, rules)
            .Select(layout => Publish(layout.Plans[0], layout.Shape, layout.Rules)).OfType<PublishedLayout>().ToList();
        return new()
        {
            Formatters = [.. formatters.Needed],
            Published = new(name, current, [.. released], hasPrivateState, namer.NamesRetiredCode),
            Shapes = ShapeEntries.Behind(shapes),
        };

        PublishedLayout? Publish(TypePlan? candidate, Shape written, ShippingRules under)
        {
            if (candidate is not GeneratedPlan { Placement.StandIns.Types.Count: 0 } generated)
                return null;

            formatters.Under(under).Print(generated);
            shapes.Add(written);
            var value = ShapeBuilder.Around(written.Root.Members[0].Type! with { IsPublished = true });
            return new(under.Version, FormatterSite.Of(generated, under).Reference(namer), ShapeText.Entry(value.Root));
        }
    }

    private static bool IsVisibleOutside(StateMember member) => member.HasPlainGetter
        && member.Symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;
}
