using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Columns;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>Reports each call that needs a mapping between its rows and columns, and gets none.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class ColumnAnalyzer : DiagnosticAnalyzer
{
    private const string Id = "SAFE211";
    private const string Title = "The rows cannot be columns";

    private static readonly DiagnosticDescriptor NotColumns = Rule.Error(Id, Title, "{0} cannot map {1} to columns: {2}. {3}.");
    private static readonly DiagnosticDescriptor NotQuery = Rule.Error(Id, Title, "Sql cannot bind this: {0}.");

    // Only at the end of a build, because an editor's generated code lags behind the text.
    private static readonly DiagnosticDescriptor NotIntercepted =
        Rule.Error(Id, Title, "This call of {0} got no mapping to columns: {1}.", WellKnownDiagnosticTags.CompilationEnd);

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [NotColumns, NotQuery, NotIntercepted];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(start =>
        {
            var missed = new ConcurrentQueue<Diagnostic>();
            start.RegisterSyntaxNodeAction(call => Analyze(call, missed), SyntaxKind.InvocationExpression);
            start.RegisterCompilationEndAction(end => missed.ToList().ForEach(end.ReportDiagnostic));
        });
    }

    private static void Analyze(SyntaxNodeAnalysisContext context, ConcurrentQueue<Diagnostic> missed)
    {
        var syntax = (InvocationExpressionSyntax)context.Node;
        if (ColumnCall.At(syntax, context.SemanticModel, context.CancellationToken) is not { IsBound: true } call)
            return;

        var at = ColumnCall.NameIn(syntax)!.GetLocation();
        Diagnostic?[] faults =
        [
            Check(call.Use, at),
            .. call.Tables.Select(table => Check(table.Use, table.Hole.Syntax.GetLocation())),
            .. (call.Query?.FindFaults() ?? []).Select(fault => Diagnostic.Create(NotQuery, fault.At.GetLocation(), fault.Reason)),
        ];
        foreach (var fault in faults.OfType<Diagnostic>())
            context.ReportDiagnostic(fault);

        if (faults.All(fault => fault is null) && call.Model.GetInterceptorMethod(syntax, context.CancellationToken) is null)
            missed.Enqueue(Diagnostic.Create(NotIntercepted, at, call.Method.Name, MissedCalls.CauseOf(context)));

        Diagnostic? Check(ColumnUse use, Location place) => use.Plan() is NoColumns(var reason, var remedy)
            ? Diagnostic.Create(NotColumns, place, call.Method.Name, TypeNames.Display(use.Row), reason, remedy)
            : null;
    }
}
