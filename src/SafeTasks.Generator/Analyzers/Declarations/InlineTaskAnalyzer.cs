using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Analyzers.Shipping;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>Reports what the parser found wrong with an inline task, and with its captures.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class InlineTaskAnalyzer : DiagnosticAnalyzer
{
    public const string Id = "SAFE105";

    private const string Title = "The delegate cannot be an inline task";

    private static readonly DiagnosticDescriptor NotInline = Rule.Error(Id, Title, "{0}");

    private static readonly DiagnosticDescriptor NotIntercepted =
        Rule.Error(Id, Title, "{0} did not become an inline task: {1}.", WellKnownDiagnosticTags.CompilationEnd);

    private static readonly DiagnosticDescriptor MayDiffer = Rule.Warning(Id, "The inline task may not do what the delegate would", "{0}");

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        NotInline, NotIntercepted, MayDiffer, TaskDeclarationAnalyzer.ContainerNotPartial, TaskDeclarationAnalyzer.BadRowOptions,
        .. ShippingDiagnostics.All,
    ];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterOperationAction(AnalyzeInvalid, OperationKind.Invalid);
        context.RegisterCompilationStartAction(start =>
        {
            var missed = new MissedCalls();
            start.RegisterSyntaxNodeAction(call => Analyze(call, missed), SyntaxKind.InvocationExpression);
            start.RegisterCompilationEndAction(end => missed.Report(end, NotIntercepted));
        });
    }

    private static void Analyze(SyntaxNodeAnalysisContext context, MissedCalls missed)
    {
        var syntax = (InvocationExpressionSyntax)context.Node;
        if (Operators.NameIn(syntax) is not { } name || TypeOrigins.IsOwnOutput(syntax.SyntaxTree))
            return;

        if (InlineCall.At(syntax, context.SemanticModel, context.CancellationToken) is not { } call)
        {
            if (UnboundCalls.OfOperator(syntax, name.Identifier.ValueText, context.SemanticModel, context.CancellationToken) is { } misfit)
                context.ReportDiagnostic(Diagnostic.Create(NotInline, misfit.At.GetLocation(), misfit.Message));
            return;
        }

        missed.Check(call, context);

        // The two lambdas of one call often have the same mistake.
        var faulty = call.Tasks.Where(task => task.Problem is { Kind: not ProblemKind.ReportedElsewhere });
        foreach (var task in faulty.GroupBy(task => task.Problem!.Message, (_, same) => same.First()))
        {
            var rule = task.Problem!.Kind switch
            {
                ProblemKind.NotInline => NotInline,
                ProblemKind.BadRowOptions => TaskDeclarationAnalyzer.BadRowOptions,
                _ => TaskDeclarationAnalyzer.ContainerNotPartial,
            };
            context.ReportDiagnostic(Diagnostic.Create(rule, task.Syntax.GetLocation(), task.Problem.Message));
        }

        if (call.Tasks.Any(task => task.Problem is not null))
            return;

        foreach (var task in call.Tasks.Where(task => task.Doubt is not null).Take(1))
            context.ReportDiagnostic(Diagnostic.Create(MayDiffer, task.Syntax.GetLocation(), task.Doubt));
        if (call.Captures is not null)
            ReportCaptures(context, call);
        foreach (var task in call.Tasks.Where(task => task.Problem is null && !task.Function.IsTask()))
            ReportReads(context, task);
    }

    private static void ReportReads(SyntaxNodeAnalysisContext context, InlineTask task)
    {
        var parsed = task.Parse(id: "", closureName: "");
        var given = LeftBehindReads.GivenTo(parsed);
        if (LeftBehindReads.Find(task.Function, given, task.Subject, task.Syntax.GetLocation(), parsed.Rules) is { } read)
            context.ReportDiagnostic(read);
    }

    private static void ReportCaptures(SyntaxNodeAnalysisContext context, InlineCall call)
    {
        var task = call.Tasks[0];
        var capture = task.Signature.Parameters.First(parameter => task.RoleOf(parameter) == ParameterRole.Capture);
        var name = task.NameOf(capture);
        var rules = ShippingRules.For(context.Compilation);
        foreach (var fault in TypeChecker.FindAllReportable(rules.PlanFor(capture.Type), rules))
        {
            var at = call.Captures!.Syntax.GetLocation();
            context.ReportDiagnostic(ShippingDiagnostics.Create(fault, at, $"The capture '{name}'", name, context.Compilation));
        }
    }

    private static void AnalyzeInvalid(OperationAnalysisContext context)
    {
        if (context.Operation is { IsImplicit: false, Syntax: InvocationExpressionSyntax call, SemanticModel: { } model }
            && UnboundCalls.OfLinq(call, model, context.CancellationToken) is var (at, message))
        {
            context.ReportDiagnostic(Diagnostic.Create(NotInline, at.GetLocation(), message));
        }
    }
}
