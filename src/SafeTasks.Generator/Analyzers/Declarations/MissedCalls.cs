using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using SafeTasks.Generator.Parsing.Inline;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>
/// The sound inline calls for which the generator wrote nothing, and which would throw. They are reported only at the end of a build,
/// because an editor's generated code lags behind the text.
/// </summary>
internal sealed class MissedCalls
{
    private readonly ConcurrentDictionary<SyntaxNode, string> _subjects = new();

    public void Check(InlineCall call, CancellationToken cancellationToken)
    {
        if (call.CanRun && call.Model.GetInterceptorMethod(call.Syntax, cancellationToken) is null)
            _subjects[call.Syntax] = call.Tasks[0].Subject;
    }

    public void Report(CompilationAnalysisContext context, DiagnosticDescriptor rule)
    {
        // Once the rows' type is unknown, the rest of the chain is missed for the same reason.
        foreach (var call in _subjects.Keys.Cast<InvocationExpressionSyntax>().Where(call => !Receivers(call).Any(_subjects.ContainsKey)))
        {
            var why = ((CSharpParseOptions)call.SyntaxTree.Options).LanguageVersion < LanguageVersion.CSharp12
                ? "SafeTasks generates C# 12. Remove LangVersion from the project, or raise it to 12"
                : "it, or the type of its rows, depends on code from another source generator, which this one cannot see. "
                    + "Move that part to a static method of your own, and call that";
            context.ReportDiagnostic(Diagnostic.Create(rule, call.ArgumentList.GetLocation(), _subjects[call], why));
        }
    }

    private static IEnumerable<SyntaxNode> Receivers(InvocationExpressionSyntax call)
    {
        while (call.Expression is MemberAccessExpressionSyntax { Expression: InvocationExpressionSyntax receiver })
            yield return call = receiver;
    }
}
