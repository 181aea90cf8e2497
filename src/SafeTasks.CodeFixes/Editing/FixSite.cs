using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>Where a diagnostic was reported.</summary>
internal sealed record FixSite(Document Document, SemanticModel Model, SyntaxNode Node, Diagnostic Diagnostic)
{
    /// <summary>The task or factory that the diagnostic is in. Null in an inline task, which has no method to change.</summary>
    public IMethodSymbol? Method =>
        Node.FirstAncestorOrSelf<MethodDeclarationSyntax>() is { } method && InlineTasks.Around(Node, Model, default) is null
            ? Model.GetDeclaredSymbol(method) as IMethodSymbol
            : null;

    public string? Property(string key) => Diagnostic.Properties.TryGetValue(key, out var value) ? value : null;

    /// <summary>The declaration at one of the diagnostic's additional locations.</summary>
    public async Task<FixSite?> RelatedAsync(int index, CancellationToken cancellationToken) =>
        index < Diagnostic.AdditionalLocations.Count
            ? await AtAsync(Document.Project.Solution, Diagnostic.AdditionalLocations[index], Diagnostic, cancellationToken)
                .ConfigureAwait(false)
            : null;

    public static async Task<FixSite?> AtAsync(
        Solution solution, Location location, Diagnostic diagnostic, CancellationToken cancellationToken)
    {
        // In an IDE, a diagnostic comes back from another process with a path in place of its tree.
        var document = solution.GetDocument(location.SourceTree)
            ?? solution.GetDocument(solution.GetDocumentIdsWithFilePath(location.GetLineSpan().Path).FirstOrDefault());
        if (document is null or SourceGeneratedDocument
            || await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false) is not { } model)
        {
            return null;
        }

        var root = await model.SyntaxTree.GetRootAsync(cancellationToken).ConfigureAwait(false);
        return root.FullSpan.Contains(location.SourceSpan)
            ? new(document, model, root.FindNode(location.SourceSpan, getInnermostNodeForTie: true), diagnostic)
            : null;
    }
}
