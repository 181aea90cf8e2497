using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>
/// The sound inline calls for which the generator wrote nothing, and which would throw. They are reported only at the end of a build,
/// because an editor's generated code lags behind the text.
/// </summary>
internal sealed class MissedCalls
{
    private readonly ConcurrentDictionary<SyntaxNode, (string Subject, string Cause)> _missed = new();

    public void Check(InlineCall call, SyntaxNodeAnalysisContext context)
    {
        if (call.CanRun && call.Model.GetInterceptorMethod(call.Syntax, context.CancellationToken) is null)
            _missed[call.Syntax] = (call.Tasks[0].Subject, CauseOf(context));
    }

    public void Report(CompilationAnalysisContext context, DiagnosticDescriptor rule)
    {
        // Once the rows' type is unknown, the rest of the chain is missed for the same reason.
        foreach (var call in _missed.Keys.Cast<InvocationExpressionSyntax>().Where(call => !Receivers(call).Any(_missed.ContainsKey)))
            context.ReportDiagnostic(Diagnostic.Create(rule, call.ArgumentList.GetLocation(), _missed[call].Subject, _missed[call].Cause));
    }

    public static string CauseOf(SyntaxNodeAnalysisContext context) => context switch
    {
        { Node.SyntaxTree.Options: CSharpParseOptions { LanguageVersion: < LanguageVersion.CSharp12 } } =>
            "SafeTasks generates C# 12. Remove LangVersion from the project, or raise it to 12",
        { IsGeneratedCode: true } =>
            "it is in code that another source generator writes, as for a Razor page, and this one cannot see that. Move it to a .cs file",
        _ => "it, or the type of its rows, depends on code from another source generator, which this one cannot see. "
            + "Move that part to a static method of your own, and call that",
    };

    private static IEnumerable<SyntaxNode> Receivers(InvocationExpressionSyntax call)
    {
        while (call.Expression is MemberAccessExpressionSyntax { Expression: InvocationExpressionSyntax receiver })
            yield return call = receiver;
    }
}
