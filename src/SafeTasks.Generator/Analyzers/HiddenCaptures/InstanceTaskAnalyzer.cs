using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>SAFE101: a task that is an instance method would drag its whole object along.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class InstanceTaskAnalyzer : DiagnosticAnalyzer
{
    public const string Id = "SAFE101";

    private static readonly DiagnosticDescriptor Descriptor = Rule.Error(Id, "A task must be static", "Task '{0}' {1}");

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => [Descriptor];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();

        // Half of a partial task is generated, and that must not excuse the half that the user wrote.
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterSyntaxNodeAction(Analyze, SyntaxKind.MethodDeclaration);
    }

    private static void Analyze(SyntaxNodeAnalysisContext context)
    {
        var declaration = (MethodDeclarationSyntax)context.Node;
        if (context.ContainingSymbol is not IMethodSymbol { IsStatic: false } task
            || !task.IsTask()
            || !DeclarationProblems.IsOrdinary(task)
            || context.SemanticModel.GetOperation(declaration, context.CancellationToken) is not { } body)
        {
            return;
        }

        var uses = InstanceUse.FindIn(body).ToList();
        foreach (var use in uses)
            Report(use.Syntax.GetLocation(), Explain(use.Member, task.ContainingType));
        if (uses.Count == 0)
            Report(declaration.Identifier.GetLocation(), "is an instance method, but the worker has no instance. Make the task static.");

        void Report(Location location, string fault) => context.ReportDiagnostic(Diagnostic.Create(Descriptor, location, task.Name, fault));
    }

    private static string Explain(ISymbol? member, INamedTypeSymbol owner)
    {
        var (what, remedy) = member switch
        {
            null => ("uses 'this'", "pass the values that it needs as [Capture] parameters"),
            IMethodSymbol =>
                ($"calls '{member.Name}' on 'this'", $"make '{member.Name}' static too, with the values that it needs as arguments"),
            _ => ($"reaches '{member.Name}' through 'this'", "pass it as a [Capture] parameter, or as a [Resource] if it cannot ship"),
        };
        return $"{what}, which would ship the whole '{owner.Name}'. Make the task static and {remedy}.";
    }
}
