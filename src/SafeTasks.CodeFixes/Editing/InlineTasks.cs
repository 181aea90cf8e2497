using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.CodeFixes.Editing;

internal static class InlineTasks
{
    /// <summary>The inline task that the node is in, or whose captures it declares.</summary>
    public static InlineTask? Around(SyntaxNode node, SemanticModel model, CancellationToken cancellationToken)
    {
        foreach (var argument in node.AncestorsAndSelf().OfType<ArgumentSyntax>())
        {
            if (argument.Parent?.Parent is InvocationExpressionSyntax syntax && InlineCall.At(syntax, model, cancellationToken) is { } call)
                return call.Tasks.FirstOrDefault(task => argument.Contains(task.Syntax) || argument == call.CapturesArgument());
        }

        return null;
    }

    public static ArgumentSyntax? CapturesArgument(this InlineCall call) =>
        call.Syntax.ArgumentList.Arguments.FirstOrDefault(argument => argument.Contains(call.Captures?.Syntax));
}
