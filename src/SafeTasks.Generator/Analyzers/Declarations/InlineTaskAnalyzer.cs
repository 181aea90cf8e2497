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

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [NotInline, NotIntercepted, TaskDeclarationAnalyzer.ContainerNotPartial, .. ShippingDiagnostics.All];

    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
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
            ReportWrongParameters(context, syntax, name.Identifier.ValueText);
            return;
        }

        missed.Check(call, context);

        // The two lambdas of one call often have the same mistake.
        var faulty = call.Tasks.Where(task => task.Problem is { Kind: not ProblemKind.ReportedElsewhere });
        foreach (var task in faulty.GroupBy(task => task.Problem!.Message, (_, same) => same.First()))
        {
            var rule = task.Problem!.Kind == ProblemKind.NotInline ? NotInline : TaskDeclarationAnalyzer.ContainerNotPartial;
            context.ReportDiagnostic(Diagnostic.Create(rule, task.Syntax.GetLocation(), task.Problem.Message));
        }

        if (call.Captures is not null && call.Tasks.All(task => task.Problem is null))
            ReportCaptures(context, call);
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

    // The compiler's own error for these speaks of whichever overload has that many parameters.
    private static void ReportWrongParameters(SyntaxNodeAnalysisContext context, InvocationExpressionSyntax call, string name)
    {
        var arguments = call.ArgumentList.Arguments;
        var position = arguments.IndexOf(argument => argument.Expression is LambdaExpressionSyntax);
        if (position is not (0 or 1) || name == "AggregateAsync" || arguments.Any(argument => argument.NameColon is not null))
            return;

        var lambda = (LambdaExpressionSyntax)arguments[position].Expression;
        var parameters = (lambda as ParenthesizedLambdaExpressionSyntax)?.ParameterList.Parameters.Count ?? 1;
        var extra = parameters - Operators.InputsOf(name) - position;
        var mayTakeToken = extra == 1 && lambda.AsyncKeyword != default;
        var model = context.SemanticModel;
        if (extra == 0 || mayTakeToken || model.GetSymbolInfo(call, context.CancellationToken).Symbol is not null
            || !model.GetMemberGroup(call.Expression, context.CancellationToken).OfType<IMethodSymbol>().Any(Operators.IsOperator))
        {
            return;
        }

        var advice = extra > 0
            ? InlineProblems.TooManyParameters(name)
            : "It must take its input, and then the declared captures if there are any";
        context.ReportDiagnostic(
            Diagnostic.Create(NotInline, lambda.GetLocation(), $"The lambda given to '{name}' fits none of its forms. {advice}."));
    }
}
