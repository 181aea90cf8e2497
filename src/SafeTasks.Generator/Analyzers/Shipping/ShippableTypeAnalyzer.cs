using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>Checks a <c>[Shippable]</c> type where it is declared, and reports each faulty member at that member.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ShippableTypeAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => ShippingDiagnostics.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);
    }

    private static void Analyze(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (!type.HasAttribute(KnownTypes.Shippable))
            return;

        var rules = ShippingRules.For(context.Compilation);
        var subject = $"'{type.Name}'";
        var plan = rules.ExactPlanFor(type);
        if (TypeChecker.IsAbstractBase(plan))
            plan = ObjectPlanner.Plan(type, rules);

        void Report(FaultPath path, StateMember? member)
        {
            var isOwn = member?.Owner.IsSameAs(type) == true;
            var isReportedAtBase = !isOwn && member is { IsInSource: true, Owner.IsGenericType: false }
                && member.Owner.HasAttribute(KnownTypes.Shippable);
            var at = isOwn && !rules.Origins.IsGenerated(member!.Symbol) ? member.Symbol : type;
            if (!isReportedAtBase)
                context.ReportDiagnostic(ShippingDiagnostics.Create(path, at.Locations[0], subject, type.Name, context.Compilation));
        }

        // A union that is also a concrete class has its own members in a plan of their own.
        foreach (var part in plan.Edges.Select(edge => edge.Plan).OfType<ObjectPlan>().Prepend(plan))
        {
            foreach (var fault in part.Faults.Where(fault => fault.Kind != FaultKind.Unknown))
                Report(new FaultPath([], type, fault), fault.Member);
            foreach (var edge in part.Edges)
            {
                // What may be behind object depends on the project that has the task, so that is reported at the capture.
                if (TypeChecker.FindReportable(rules.Follow(edge), rules) is { Fault.Kind: not FaultKind.HoldsObject } inner)
                    Report(inner with { Steps = [edge, .. inner.Steps] }, edge.Member);
            }
        }
    }
}
