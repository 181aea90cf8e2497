using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Parsing.Naming;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Parsing.Types;

/// <summary>Describes a <c>[Shippable]</c> type for other assemblies. <see cref="PublishedTypes"/> reads the result.</summary>
internal static class PublishedModelBuilder
{
    public static Contribution? Build(INamedTypeSymbol type, Compilation compilation)
    {
        var rules = ShippingRules.For(compilation);
        if (!rules.IsAccessible(type) || type.IsInFileLocalType())
            return null;

        var namer = new TypeNamer();
        var name = namer.Plain(type.IsGenericType ? type.ConstructUnboundGenericType() : type);
        var hasPrivateState = SourceState.Read(type)
            .Any(member => !IsVisibleOutside(member) && (!member.IsLeftBehind || member.HasInitialValue));
        if (type.IsGenericType || rules.PlanFor(type) is not GeneratedPlan plan || TypeChecker.FindObstacle(plan, rules) is not null)
            return new Contribution([], Published: new PublishedModel(name, null, null, hasPrivateState, [.. namer.Suppressions]));

        var shapes = new ShapeBuilder(rules);
        var shape = ShapeText.Format(shapes.ShapeOf(plan));
        return new Contribution(
            [.. shapes.Generated.Select(reached => FormatterModelBuilder.Build(reached, rules))],
            Published: new PublishedModel(name, plan.Site.Reference(namer), shape, hasPrivateState, [.. namer.Suppressions]));
    }

    private static bool IsVisibleOutside(StateMember member) => member.HasPlainGetter
        && member.Symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;
}
