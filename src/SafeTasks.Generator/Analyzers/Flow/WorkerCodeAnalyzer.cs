using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

/// <summary>The base of rules about what a task or a resource factory does on the worker.</summary>
internal abstract class WorkerCodeAnalyzer(DiagnosticDescriptor descriptor) : DiagnosticAnalyzer
{
    public sealed override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [descriptor];

    public sealed override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var facts = CompilationFacts.Of(start.Compilation);
            start.RegisterSyntaxNodeAction(method => Analyze(method, facts), SyntaxKind.MethodDeclaration);
        });
    }

    protected abstract IEnumerable<Finding> Find(WorkerCode code);

    private void Analyze(SyntaxNodeAnalysisContext context, CompilationFacts facts)
    {
        if (context.Node is MethodDeclarationSyntax { Body: null, ExpressionBody: null }
            || context.ContainingSymbol is not IMethodSymbol method
            || !(method.IsTask() || facts.IsFactory(method)))
        {
            return;
        }

        var reported = new HashSet<(SyntaxNode, string)>();
        foreach (var finding in Find(new(method, facts, context.CancellationToken)).Where(f => reported.Add((f.Site, f.Subject))))
        {
            var who = $"{(method.IsTask() ? "Task" : "Resource factory")} '{method.Name}'";
            var declaration = finding.Symbol?.Locations.Where(location => location.IsInSource && facts.Source.Declares(finding.Symbol));
            var properties = ImmutableDictionary<string, string?>.Empty.Add(Finding.SymbolKey, finding.Symbol?.GetDocumentationCommentId());
            object[] words = [who, finding.Subject, CallChain.Describe(finding.Via), finding.Detail];
            context.ReportDiagnostic(Diagnostic.Create(descriptor, finding.Site.GetLocation(), declaration, properties, words));
        }
    }
}

/// <summary>A task or resource factory.</summary>
internal sealed record WorkerCode(IMethodSymbol Method, CompilationFacts Facts, CancellationToken CancellationToken)
{
    public Summary Summary { get; } = Facts.Summaries.Of(Method, CancellationToken);

    public IEnumerable<Effect> Effects(EffectKind kind) => Summary.Effects.Where(effect => effect.Kind == kind);

    /// <summary>The effects on parameters that have the role.</summary>
    public IEnumerable<Effect> Effects(EffectKind kind, ParameterRole role) =>
        Effects(kind).Where(effect => effect.Target?.Root is IParameterSymbol parameter && parameter.GetRole() == role);
}

/// <summary>One mistake. In the message, {0} is the task, {1} the subject, {2} the chain of calls and {3} the detail.</summary>
internal sealed record Finding(SyntaxNode Site, CallChain? Via, string Subject)
{
    /// <summary>The diagnostic's property that holds the documentation id of <see cref="Symbol"/>.</summary>
    public const string SymbolKey = "Symbol";

    public Finding(Effect effect, string subject)
        : this(effect.Site, effect.Via, subject)
    {
    }

    public string Detail { get; init; } = "";

    /// <summary>What a code fix has to change. Its declaration becomes the diagnostic's additional location.</summary>
    public ISymbol? Symbol { get; init; }
}
