using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.HiddenCaptures;
using SafeTasks.Generator.Analyzers.ResourceUse;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Analyzers;

/// <summary>Finds the code that runs on workers, and holds it to every <see cref="IWorkerRule"/>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class WorkerCodeAnalyzer : DiagnosticAnalyzer
{
    public static readonly IWorkerRule[] Rules =
    [
        new StaticReadRule(), new StaticWriteRule(), new StaticDoubtRule(), new CaptureWriteRule(), new MachineDependenceRule(),
        new ReferenceComparisonRule(), new PerRowConnectionRule(), new ResourceDisposalRule(),
    ];

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [.. Rules.Select(rule => rule.Descriptor)];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var facts = CompilationFacts.Of(start.Compilation);
            start.RegisterSyntaxNodeAction(method => AnalyzeMethod(method, facts), SyntaxKind.MethodDeclaration);
            start.RegisterSyntaxNodeAction(call => AnalyzeCall(call, facts), SyntaxKind.InvocationExpression);
        });
    }

    private static void AnalyzeMethod(SyntaxNodeAnalysisContext context, CompilationFacts facts)
    {
        if (context.Node is not MethodDeclarationSyntax { Body: null, ExpressionBody: null }
            && context.ContainingSymbol is IMethodSymbol method
            && (method.IsTask() || facts.IsFactory(method)))
        {
            Check(WorkerCode.Declared((IMethodSymbol)SourceCode.Canonical(method), facts, context.CancellationToken), context);
        }
    }

    private static void AnalyzeCall(SyntaxNodeAnalysisContext context, CompilationFacts facts)
    {
        if (InlineCall.At((InvocationExpressionSyntax)context.Node, context.SemanticModel, context.CancellationToken) is not { } call
            || context.ContainingSymbol?.ContainingType is not { } home)
        {
            return;
        }

        // A declared task is checked where it is declared.
        foreach (var task in call.Tasks.Where(task => task.Problem is null && !task.Function.IsTask()))
            Check(CodeOf(task, home, facts, context.CancellationToken), context);
    }

    private static WorkerCode CodeOf(InlineTask task, INamedTypeSymbol home, CompilationFacts facts, CancellationToken cancellationToken)
    {
        var walker = facts.Summaries.WalkerFor(task.Function, cancellationToken);
        var summary = task.Lambda is { } lambda ? walker.Summarize([lambda.Body]) : walker.SummarizeCallOf(task.Group!);
        return new(task.Subject, task.Function, task.RoleOf, summary, facts, cancellationToken) { Home = home };
    }

    private static void Check(WorkerCode code, SyntaxNodeAnalysisContext context)
    {
        foreach (var rule in Rules)
        {
            var reported = new HashSet<(SyntaxNode, string)>();
            foreach (var finding in rule.Find(code).Where(finding => reported.Add((finding.Site, finding.Subject))))
                context.ReportDiagnostic(finding.ToDiagnostic(rule.Descriptor, code));
        }
    }
}
