using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.Flow;
using SafeTasks.Generator.Analyzers.HiddenCaptures;
using SafeTasks.Generator.Analyzers.ResourceUse;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers;

/// <summary>Finds the code that runs on workers, and holds it to every <see cref="IWorkerRule"/>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class WorkerCodeAnalyzer : DiagnosticAnalyzer
{
    private static readonly IWorkerRule[] Rules =
    [
        new StaticReadRule(), new StaticWriteRule(), new CaptureWriteRule(), new MachineDependenceRule(), new PerRowConnectionRule(),
        new ResourceDisposalRule(),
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
        });
    }

    private static void AnalyzeMethod(SyntaxNodeAnalysisContext context, CompilationFacts facts)
    {
        if (context.Node is not MethodDeclarationSyntax { Body: null, ExpressionBody: null }
            && context.ContainingSymbol is IMethodSymbol method
            && (method.IsTask() || facts.IsFactory(method)))
        {
            Check(WorkerCode.Declared(method, facts, context.CancellationToken), context);
        }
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
