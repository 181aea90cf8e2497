using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Checks rows where they cross between driver and workers, and the keys of <c>ReduceByKey</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class RowAnalyzer : DiagnosticAnalyzer
{
    private static readonly DiagnosticDescriptor RowsCannotShip =
        Rule.Error("SAFE204", "Rows that must cross cannot ship", "{0} cannot ship: {1}");

    private static readonly DiagnosticDescriptor KeyLacksEquality = Rule.Error("SAFE205", "The key lacks value equality",
        "{0} would never find two keys equal once they have crossed: {1} is compared by reference. "
        + "Use a key of strings, numbers, tuples and records, or override Equals and GetHashCode.");

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        RowsCannotShip, KeyLacksEquality, ShippingDiagnostics.MayBeRefused, ShippingDiagnostics.ShipsHiddenMember,
        ShippingDiagnostics.HoldsObject,
    ];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var demands = new RowDemands(start.Compilation);
            start.RegisterOperationAction(call => Analyze(call, demands), OperationKind.Invocation);
        });
    }

    private static void Analyze(OperationAnalysisContext context, RowDemands demands)
    {
        var call = (IInvocationOperation)context.Operation;
        foreach (var demand in demands.Of(call.TargetMethod))
        {
            if (!IsDemandedEarlier(call, demand, demands) && Check(call, demand, context.Compilation) is { } diagnostic)
            {
                context.ReportDiagnostic(diagnostic);
                return;
            }
        }

        if (EnteringRows.Of(call) is { } rows && Check(rows, ShippingRules.For(context.Compilation)) is { } noFormatter)
            context.ReportDiagnostic(noFormatter);
    }

    private static Diagnostic? Check(EnteringRows rows, ShippingRules rules)
    {
        bool Ships(ITypeSymbol type) => TypeChecker.FindReportable(rules.PlanFor(type), rules) is not { Fault.IsError: true };

        // If their own type cannot ship either, that is the mistake, and it has been reported.
        return rows.TakenAs.Any(Ships) || !Ships(rows.Own) ? null : Diagnostic.Create(
            RowsCannotShip,
            NameOf(rows.Source),
            $"The rows of Parallelize enter as the first task's {TypeNames.Display(rows.TakenAs[0])}, which",
            $"no task here has a formatter for {TypeNames.Display(rows.Own)}. Give the task a parameter of the rows' own type.");
    }

    private static Location NameOf(IInvocationOperation call) =>
        (((call.Syntax as InvocationExpressionSyntax)?.Expression as MemberAccessExpressionSyntax)?.Name ?? call.Syntax).GetLocation();

    private static Diagnostic? Check(IInvocationOperation call, RowDemand demand, Compilation compilation)
    {
        var rules = ShippingRules.For(compilation);
        var at = NameOf(call);
        if (demand.IsKey)
        {
            return KeyEquality.FlawOf(demand.Type, rules) switch
            {
                null => null,
                (var part, IsCertain: true) => Diagnostic.Create(KeyLacksEquality, at, demand.Calls, part),
                var (part, _) => Diagnostic.Create(ShippingDiagnostics.MayBeRefused, at, $"The keys of {demand.Calls}",
                    $"{part} is compared by reference, so a key that has one is refused. Override Equals and GetHashCode in that subtype."),
            };
        }

        return TypeChecker.FindReportable(rules.PlanFor(demand.Type), rules) is { } fault
            ? ShippingDiagnostics.Create(
                fault, at, $"The rows of {demand.Calls}", "row", compilation, fault.Fault.IsError ? RowsCannotShip : null)
            : null;
    }

    /// <summary>In one chain, such as <c>Parallelize(rows).Filter(…).CollectAsync()</c>, a row type is one mistake.</summary>
    private static bool IsDemandedEarlier(IInvocationOperation call, RowDemand demand, RowDemands demands)
    {
        var receiver = call.Instance ?? (call.TargetMethod.IsExtensionMethod ? call.Arguments.FirstOrDefault()?.Value : null);
        while (receiver is IConversionOperation conversion)
            receiver = conversion.Operand;
        return receiver is IInvocationOperation earlier && earlier.Type.Is(KnownTypes.Dataset)
            && (demands.Of(earlier.TargetMethod).Any(IsSame) || IsDemandedEarlier(earlier, demand, demands));

        bool IsSame(RowDemand other) => other.IsKey == demand.IsKey && TypeNames.Key(other.Type) == TypeNames.Key(demand.Type);
    }
}
