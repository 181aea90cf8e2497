using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.Flow;
using SafeTasks.Hangfire.Analyzers.Exact;
using SafeTasks.Hangfire.Analyzers.Instances;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>Checks plain Hangfire calls for what their jobs would lose, and marks each as one that could be a task.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class PlainCallAnalyzer : DiagnosticAnalyzer
{
    internal const string LostStateId = "SAFE501";
    internal const string LostArgumentId = "SAFE502";
    internal const string PortableId = "SAFE503";

    private static readonly DiagnosticDescriptor LostState = Rule.Warning(
        LostStateId,
        "A Hangfire job will not have its instance's state",
        "'{0}' {1} {2}, set on this {3}, but Hangfire stores only the type and runs the job on an instance of its own. "
        + "Pass the value as an argument, or make the call a task that captures it.");

    private static readonly DiagnosticDescriptor LostArgument = Rule.Warning(
        LostArgumentId,
        "A Hangfire job's argument would not arrive whole",
        "The argument '{0}' would not arrive whole through Hangfire's JSON: {1} {2}. {3}");

    internal static readonly DiagnosticDescriptor LacksFilters = Rule.Warning(
        LostArgumentId,
        "A Hangfire job's argument would not arrive whole",
        "This provider replaces Hangfire's global filters, among them those that store and restore exact arguments. "
        + "Give Hangfire provider.WithExactArguments() in its place.");

    private static readonly DiagnosticDescriptor Portable = new(
        PortableId,
        "A Hangfire job is stored by its method's name",
        "This job is stored as the name of '{0}' and JSON. As a task, it would survive a rename.",
        LostState.Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true,
        helpLinkUri: LostState.HelpLinkUri.Replace(LostStateId, PortableId));

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [LostState, LostArgument, LacksFilters, Portable];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            if (!HangfireTypes.AreInUse(start.Compilation))
                return;

            var json = new ExactCoverage(start.Compilation, new JsonRules(start.Compilation));
            start.RegisterOperationAction(operation => Analyze(operation, json), OperationKind.Invocation);
            FilterProviders.Register(start);
        });
    }

    private static void Analyze(OperationAnalysisContext context, ExactCoverage json)
    {
        foreach (var call in PlainCall.In(context.Operation))
            Analyze(context, call, json);
    }

    private static void Analyze(OperationAnalysisContext context, PlainCall call, ExactCoverage json)
    {
        var method = call.Job.TargetMethod;
        if (InstanceState.Lost(call, CompilationFacts.Of(context.Compilation).Source, context.CancellationToken) is { } state)
        {
            var members = string.Join(", ", state.Members.Select(member => $"'{member.Name}'"));
            context.ReportDiagnostic(Diagnostic.Create(
                LostState, call.Job.Syntax.GetLocation(), method.Name, state.IsCertain ? "reads" : "may read", members, state.Type.Name));
        }

        foreach (var argument in call.StoredArguments)
        {
            if (json.FindLoss(call, argument) is { } loss)
            {
                var name = argument.Parameter!.Name;
                var location = (argument.IsImplicit ? call.Job : argument.Value).Syntax.GetLocation();
                context.ReportDiagnostic(Diagnostic.Create(LostArgument, location, name, name + loss.Path, loss.Reason, loss.Remedy));
            }
        }

        if (call.IsDirect && call.Api.Syntax is InvocationExpressionSyntax invocation)
        {
            var name = (invocation.Expression as MemberAccessExpressionSyntax)?.Name ?? invocation.Expression;
            context.ReportDiagnostic(Diagnostic.Create(Portable, name.GetLocation(), method.Name));
        }
    }
}
