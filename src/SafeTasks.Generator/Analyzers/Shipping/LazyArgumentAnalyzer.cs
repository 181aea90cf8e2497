using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Reports a lazy query or a view that is plainly a capture or a result, which the serializer would only refuse later.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class LazyArgumentAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [ShippingDiagnostics.CannotShip, ShippingDiagnostics.MayBeRefused];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(AnalyzeClosure, OperationKind.ObjectCreation);
        context.RegisterCompilationStartAction(start =>
        {
            var demands = new RowDemands(start.Compilation);
            start.RegisterOperationAction(call => AnalyzeCall(call, demands), OperationKind.Invocation);
        });
    }

    private static void AnalyzeClosure(OperationAnalysisContext context)
    {
        var creation = (IObjectCreationOperation)context.Operation;
        if (creation.Type is not { IsRecord: true } closure || !closure.IsOrInherits(KnownTypes.TaskClosure))
            return;

        foreach (var argument in creation.Arguments)
            CheckCapture(context, argument.Value, argument.Parameter?.Type, argument.Parameter?.Name ?? "");
    }

    private static void AnalyzeCall(OperationAnalysisContext context, RowDemands demands)
    {
        var call = (IInvocationOperation)context.Operation;
        if (!call.TargetMethod.IsOperator())
            return;

        if (call.Arguments.FirstOrDefault(argument => Operators.IsCaptures(argument.Parameter!)) is { Parameter: { } captures } declared)
            CheckCapture(context, declared.Value, captures.Type, captures.Name);
        if (CrossingResults.Of(call, demands, context.CancellationToken) is not { } results)
            return;

        // Only a warning, because the default local engine hands results over without encoding them.
        var rules = ShippingRules.For(context.Compilation);
        foreach (var (_, name, fault) in results.Values.SelectMany(value => FindLazy(value, results.Type, "result", rules)).Take(1))
        {
            context.ReportDiagnostic(ShippingDiagnostics.Create(
                fault, results.Task.Syntax.GetLocation(), $"The result of '{call.TargetMethod.Name}'", name, context.Compilation,
                ShippingDiagnostics.MayBeRefused));
        }
    }

    private static void CheckCapture(OperationAnalysisContext context, IOperation value, ITypeSymbol? declared, string capture)
    {
        foreach (var (at, name, fault) in FindLazy(value, declared, capture, ShippingRules.For(context.Compilation)))
        {
            context.ReportDiagnostic(
                ShippingDiagnostics.Create(fault, at.GetLocation(), $"The argument for '{name}'", name, context.Compilation));
        }
    }

    private static IEnumerable<(SyntaxNode At, string Name, FaultPath Fault)> FindLazy(
        IOperation value, ITypeSymbol? declared, string name, ShippingRules rules)
    {
        while (value is IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion)
            value = conversion.Operand;

        if (value is ITupleOperation tuple && declared is INamedTypeSymbol { IsTupleType: true, TupleElements: var items })
            return tuple.Elements.SelectMany((element, i) => FindLazy(element, items[i].Type, $"{name}.{items[i].Name}", rules));

        return declared is not null && IsCollectionInterface(declared, rules) && ProblemOf(value, declared, rules) is { } problem
            ? [(value.Syntax, name, new([], value.Type!, new(FaultKind.CannotShip, problem, "Copy it first, with ToList().")))]
            : [];
    }

    // A capture that has a formatter of its own takes anything, and one that cannot ship is reported where it is declared.
    private static bool IsCollectionInterface(ITypeSymbol type, ShippingRules rules) =>
        type.TypeKind == TypeKind.Interface && rules.ExactPlanFor(type) is BuiltInPlan { Edges.Count: > 0, Everyday: null } plan
        && TypeChecker.FindObstacle(plan, rules) is null;

    private static string? ProblemOf(IOperation value, ITypeSymbol declared, ShippingRules rules) => value switch
    {
        { Type: null or IErrorTypeSymbol } => null,
        ITranslatedQueryOperation => "is a lazy query",
        IInvocationOperation { TargetMethod: var method } when IsDeferredOperator(method) => "is a lazy query",
        { Type: { TypeKind: TypeKind.Class or TypeKind.Struct } type }
            when rules.ExactPlanFor(type) is not BuiltInPlan { Edges.Count: > 0, Everyday: null } && !IsFound(type, declared, rules) =>
            "is a view or a collection type of its own, which would not arrive as it is behind an interface",
        _ => null,
    };

    private static bool IsFound(ITypeSymbol type, ITypeSymbol declared, ShippingRules rules) => rules.PlanFor(declared) is OpenPlan open
        && open.Subtypes.Edges.Any(edge => Inference.IsSubtype(edge.Type, type, rules.Compilation));

    private static bool IsDeferredOperator(IMethodSymbol method) =>
        (method.ContainingType.Is("System.Linq.Enumerable") || method.ContainingType.Is("System.Linq.Queryable"))
        && method.Name is not ("AsEnumerable" or "Cast" or "Empty")
        && method.OriginalDefinition.ReturnType.Name is "IEnumerable" or "IOrderedEnumerable" or "IQueryable" or "IOrderedQueryable";
}
