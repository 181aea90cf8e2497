using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Tasks;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Lowering;

/// <summary>Models how a task's rows cross between machines, or why they cannot.</summary>
internal sealed class RowModelBuilder(ShippingRules rules, TypeNamer namer, FormatterExpressions formatters)
{
    public RowModel Build(ITypeSymbol type)
    {
        var name = namer.Annotated(type);
        var plan = rules.PlanFor(type);
        if (TypeChecker.FindObstacle(plan, rules) is { } obstacle)
            return new RowModel(name, $"{Names.RowType}.Unshippable<{name}>({StringLiteral.Of(obstacle.Describe("row"))})");

        var fingerprint = ShapeFingerprint.HashOf(rules.Shapes.ShapeOf(plan));
        var key = type is INamedTypeSymbol { IsTupleType: true, Arity: 2 } pair ? pair.TypeArguments[0] : null;
        var arguments = $"{formatters.PrintRow(plan)}, \"{fingerprint}\"{FactsAbout(plan, key)}";
        return new RowModel(name, $"{Names.RowType}.{(key is null ? "Of" : "OfPairs")}({arguments})");
    }

    /// <summary>The arguments that tell the engine what only the compiler can see.</summary>
    private string FactsAbout(TypePlan rows, ITypeSymbol? key)
    {
        // The runtime can tell for itself that a string or a struct without references is safe to keep.
        if (rows.Type.IsUnmanagedType || rows.Type.SpecialType == SpecialType.System_String)
            return "";

        var isImmutable = Immutability.IsProven(rows, rules);
        var immutable = $", isImmutable: {(isImmutable ? "true" : "false")}";
        if (key is not null && new KeyEquality(rules).FindReferenceComparison(key) is not null)
        {
            return new KeyEquality(rules) { SparesSubtypes = true }.FindReferenceComparison(key) is { } part
                ? $"{immutable}, comparedByReference: {StringLiteral.Of(part)}"
                : $"{immutable}, triesKeys: true";
        }

        return isImmutable ? immutable : "";
    }
}
