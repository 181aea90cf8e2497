using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Tasks;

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

        var fingerprint = rules.Shapes.FingerprintOf(plan);
        var key = type is INamedTypeSymbol { IsTupleType: true, Arity: 2 } pair ? pair.TypeArguments[0] : null;
        var (factory, facts) = FactsAbout(plan, key);
        return new RowModel(name, $"{Names.RowType}.{factory}({formatters.PrintRow(plan)}, \"{fingerprint}\"{facts})");
    }

    /// <summary>The method and the arguments that tell the engine what only the compiler can see.</summary>
    private (string Factory, string Arguments) FactsAbout(TypePlan rows, ITypeSymbol? key)
    {
        // The runtime can tell for itself that a string or a struct without references is safe to keep.
        var factory = key is null ? "Of" : "OfPairs";
        if (rows.Type.IsUnmanagedType || rows.Type.SpecialType == SpecialType.System_String)
            return (factory, "");

        var isImmutable = Immutability.IsProven(rows, rules);
        var immutable = $", isImmutable: {(isImmutable ? "true" : "false")}";
        if (key is null || KeyEquality.FlawOf(key, rules) is not { } flaw)
            return (factory, isImmutable ? immutable : "");

        return flaw.IsCertain ? (factory, $"{immutable}, comparedByReference: {StringLiteral.Of(flaw.Part)}") : ("OfTriedPairs", immutable);
    }
}
