using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>What becomes of one argument of a plain call.</summary>
/// <param name="Parameter">The parameter of the job's method.</param>
/// <param name="Plan">How it is stored, with null for no value. Null if it is left to JSON.</param>
/// <param name="Obstacle">Why the value that the call shows is not stored, as a clause, or null if it is.</param>
internal sealed record ExactArgument(IParameterSymbol Parameter, TypePlan? Plan, string? Obstacle)
{
    /// <param name="parameter">The parameter.</param>
    /// <param name="value">What a call gives it, if there is a call.</param>
    /// <param name="rules">Those of the compilation.</param>
    public static ExactArgument Of(IParameterSymbol parameter, IOperation? value, ArgumentRules rules)
    {
        var declared = parameter.Type.NullableUnderlying() ?? parameter.Type;
        if (JsonRules.IsScalar(declared) || HangfireTypes.IsSupplied(declared))
            return new(parameter, Plan: null, "it is a plain value");

        var type = TypeToStore(declared, value?.Type is null ? declared : ShownBy(value), rules);
        var plan = rules.PlanFor(type);
        if (ArgumentRules.IsJson(plan))
            return new(parameter, Plan: null, DecidesItself(type));
        if (rules.FindObstacle(plan, parameter.Name) is not { } obstacle)
            return new(parameter, type.IsValueType ? rules.PlanFor(NullableOf(type, rules.Compilation)) : plan, Obstacle: null);

        // Planned as object, a value whose class the call does not show is refused by name when it is enqueued.
        var isOpen = type is ITypeParameterSymbol || plan is RefusedPlan { Faults: [{ Kind: FaultKind.OpenHierarchy }] };
        return new(parameter, isOpen ? rules.PlanFor(rules.Compilation.ObjectType) : null, obstacle);
    }

    public static string DecidesItself(ITypeSymbol type) => $"the code of {type.Name} decides what is stored of it";

    private static ITypeSymbol TypeToStore(ITypeSymbol declared, ITypeSymbol shown, ArgumentRules rules)
    {
        shown = shown.NullableUnderlying() ?? shown;
        if (declared.SpecialType == SpecialType.System_Object || declared is IDynamicTypeSymbol)
            return shown is IDynamicTypeSymbol || IsBoxed(shown) ? rules.Compilation.ObjectType : shown;

        // A union's formatter, and that of a collection's interface, keep the class of a value themselves.
        var keepsClass = rules.PlanFor(declared) switch
        {
            UnionPlan union => union.Cases.Any(@case => @case.Edge.Type.IsSameAs(shown)),
            BuiltInPlan => shown is IArrayTypeSymbol || JsonRules.IsFramework(shown),
            _ => false,
        };
        return keepsClass ? declared : shown;
    }

    private static bool IsBoxed(ITypeSymbol type) => JsonRules.IsScalar(type) && type.TypeKind != TypeKind.Enum;

    /// <summary>The narrowest type that the code gives a value, without a conversion that would make another value of it.</summary>
    private static ITypeSymbol ShownBy(IOperation value)
    {
        var inner = value switch
        {
            IConversionOperation { Conversion: { IsImplicit: true, IsUserDefined: false }, Type.IsReferenceType: true } cast =>
                cast.Operand,
            ILocalReferenceOperation { Local: { DeclaringSyntaxReferences: [var declaration] } local }
                when declaration.GetSyntax() is VariableDeclaratorSyntax && value.ValuesGivenTo(local) is [var only]
                    && only.Syntax.Span.End <= value.Syntax.SpanStart => only,
            _ => null,
        };
        return inner?.Type is null ? value.Type! : ShownBy(inner);
    }

    private static INamedTypeSymbol NullableOf(ITypeSymbol type, Compilation compilation) =>
        compilation.GetSpecialType(SpecialType.System_Nullable_T).Construct(type);
}
