using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>A use of a method: the whole <c>job.Scale</c>, and the call if it is one.</summary>
internal sealed record MethodUse(SemanticModel Model, ExpressionSyntax Expression)
{
    public InvocationExpressionSyntax? Call => Expression.Parent as InvocationExpressionSyntax;
}

internal sealed record ClosureCreation(SemanticModel Model, ArgumentListSyntax Arguments);

/// <summary>Finds uses by name first. An IDE runs generators late, so a closure's record may not exist yet.</summary>
internal static class References
{
    public static async Task<List<MethodUse>> ToMethodAsync(Solution solution, IMethodSymbol method, CancellationToken cancellationToken)
    {
        var id = method.GetDocumentationCommentId();
        return
        [
            .. from found in await NodesAsync<SimpleNameSyntax>(solution, method.Name, cancellationToken).ConfigureAwait(false)
               where found.Node.Identifier.ValueText == method.Name && !IsOnlyNamed(found.Node)
               let info = found.Model.GetSymbolInfo(found.Node, cancellationToken)
               where (info.Symbol ?? info.CandidateSymbols.FirstOrDefault()) is IMethodSymbol used
                   && SourceCode.Canonical(used).GetDocumentationCommentId() == id
               select new MethodUse(found.Model, Qualified(found.Node)),
        ];
    }

    public static async Task<List<ClosureCreation>> ToClosureAsync(
        Solution solution, IMethodSymbol task, CancellationToken cancellationToken)
    {
        var (name, owner) = (Names.ClosureOf(task.Name), task.ContainingType.GetDocumentationCommentId());
        return
        [
            .. from found in await NodesAsync<BaseObjectCreationExpressionSyntax>(solution, name, cancellationToken).ConfigureAwait(false)
               where found.Node.ArgumentList is not null
               let type = found.Model.GetTypeInfo(found.Node, cancellationToken).Type
               where type?.Name == name
               let container = type.ContainingType
                   ?? found.Model.GetEnclosingSymbol(found.Node.SpanStart, cancellationToken)?.ContainingType
               where container?.OriginalDefinition.GetDocumentationCommentId() == owner
               select new ClosureCreation(found.Model, found.Node.ArgumentList!),
        ];
    }

    private static ExpressionSyntax Qualified(SimpleNameSyntax name) => name.Parent switch
    {
        MemberAccessExpressionSyntax access when access.Name == name => access,
        MemberBindingExpressionSyntax binding => binding,
        _ => name,
    };

    private static bool IsOnlyNamed(SimpleNameSyntax name) =>
        Qualified(name).Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax { Expression: IdentifierNameSyntax callee } }
        && callee.Identifier.ValueText == "nameof";

    private static async Task<List<(SemanticModel Model, T Node)>> NodesAsync<T>(
        Solution solution, string word, CancellationToken cancellationToken)
    {
        var found = new List<(SemanticModel, T)>();
        foreach (var document in solution.Projects.Where(p => p.Language == LanguageNames.CSharp).SelectMany(project => project.Documents))
        {
            var text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
            if (text.ToString().Contains(word)
                && await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false) is { } model)
            {
                found.AddRange(model.SyntaxTree.GetRoot(cancellationToken).DescendantNodes().OfType<T>().Select(node => (model, node)));
            }
        }

        return found;
    }
}
