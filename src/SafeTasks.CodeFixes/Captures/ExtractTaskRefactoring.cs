using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeRefactorings;
using SafeTasks.CodeFixes.Editing;

namespace SafeTasks.CodeFixes.Captures;

/// <summary>Turns a sound inline task into a declared one, which can have resources and go on a queue.</summary>
[ExportCodeRefactoringProvider(LanguageNames.CSharp)]
internal sealed class ExtractTaskRefactoring : CodeRefactoringProvider
{
    public override async Task ComputeRefactoringsAsync(CodeRefactoringContext context)
    {
        var document = context.Document;
        if (await document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false) is not { } model)
            return;

        var root = await model.SyntaxTree.GetRootAsync(context.CancellationToken).ConfigureAwait(false);
        var node = root.FindNode(context.Span, getInnermostNodeForTie: true);

        // One with a problem is offered the same change as a fix.
        if (InlineTasks.Around(node, model, context.CancellationToken) is { Problem: null } task
            && new TaskExtraction(document, task).Offer() is { } fix)
        {
            context.RegisterRefactoring(CodeAction.Create(fix.Title, token => fix.ApplyAsync(document.Project.Solution, token)));
        }
    }
}
