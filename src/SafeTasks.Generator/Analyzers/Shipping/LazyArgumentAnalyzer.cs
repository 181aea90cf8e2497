using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Reports a lazy query or a view that is given straight to a closure, where the serializer would only refuse it later.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class LazyArgumentAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [ShippingDiagnostics.CannotShip];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(AnalyzeClosure, OperationKind.ObjectCreation);
        context.RegisterOperationAction(AnalyzeInlineCall, OperationKind.Invocation);
    }

    private static void AnalyzeClosure(OperationAnalysisContext context)
    {
        var creation = (IObjectCreationOperation)context.Operation;
        if (creation.Type is not { IsRecord: true } closure || !closure.IsOrInherits(KnownTypes.TaskClosure))
            return;

        foreach (var argument in creation.Arguments)
            Check(context, argument.Value, argument.Parameter?.Type, argument.Parameter?.Name ?? "");
    }

    private static void AnalyzeInlineCall(OperationAnalysisContext context)
    {
        var call = (IInvocationOperation)context.Operation;
        if (call.TargetMethod.IsOperator()
            && call.Arguments.FirstOrDefault(argument => Operators.IsCaptures(argument.Parameter!)) is { Parameter: { } captures } declared)
        {
            Check(context, declared.Value, captures.Type, captures.Name);
        }
    }

    private static void Check(OperationAnalysisContext context, IOperation value, ITypeSymbol? declared, string name)
    {
        while (value is IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion)
            value = conversion.Operand;

        var rules = ShippingRules.For(context.Compilation);
        if (value is ITupleOperation tuple && declared is INamedTypeSymbol { IsTupleType: true } type)
        {
            for (var i = 0; i < tuple.Elements.Length; i++)
                Check(context, tuple.Elements[i], type.TupleElements[i].Type, $"{name}.{type.TupleElements[i].Name}");
        }
        else if (declared is not null && IsCollectionInterface(declared, rules) && ProblemOf(value, rules) is { } problem)
        {
            var fault = new FaultPath([], value.Type!, new(FaultKind.CannotShip, problem, "Copy it first, with ToList()."));
            context.ReportDiagnostic(
                ShippingDiagnostics.Create(fault, value.Syntax.GetLocation(), $"The argument for '{name}'", name, context.Compilation));
        }
    }

    // A capture that has a formatter of its own takes anything, and one that cannot ship is reported where it is declared.
    private static bool IsCollectionInterface(ITypeSymbol type, ShippingRules rules) =>
        type.TypeKind == TypeKind.Interface && rules.PlanFor(type) is BuiltInPlan { Edges.Count: > 0, Everyday: null } plan
        && TypeChecker.FindObstacle(plan, rules) is null;

    private static string? ProblemOf(IOperation value, ShippingRules rules) => value switch
    {
        { Type: null or IErrorTypeSymbol } => null,
        ITranslatedQueryOperation => "is a lazy query",
        IInvocationOperation { TargetMethod: var method } when IsDeferredOperator(method) => "is a lazy query",
        { Type: { TypeKind: TypeKind.Class or TypeKind.Struct } type }
            when rules.PlanFor(type) is not BuiltInPlan { Edges.Count: > 0, Everyday: null } =>
            "is a view or a collection type of its own, which would not arrive as it is behind an interface",
        _ => null,
    };

    private static bool IsDeferredOperator(IMethodSymbol method) =>
        method.ContainingNamespace.DottedName() == "System.Linq" && method.Name is not ("AsEnumerable" or "Cast" or "Empty")
        && method.OriginalDefinition.ReturnType.Name is "IEnumerable" or "IOrderedEnumerable" or "IQueryable" or "IOrderedQueryable";
}
