using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers;
using SafeTasks.Generator.Flow;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>Writes a task into a copy of its project. The rules for tasks then cover the job's method, which they did not before.</summary>
internal static class TaskTrial
{
    /// <summary>Whether the task compiles, and the rules have no warning for it.</summary>
    public static async Task<bool> PassesAsync(PlannedTask task, TaskHome home, CancellationToken cancellationToken)
    {
        var project = home.Model.Compilation;
        var name = Names.Unique("Trial", taken => project.ContainsSymbolsWithName(taken, SymbolFilter.Type, cancellationToken));
        var code = TaskPrinter.Class(name, summary: null, isPublic: false, TaskPrinter.Print(task, "Run", home, isInPublicClass: false));
        var edits = new SourceEdits(home.Project.Solution);
        edits.Insert(home.Model.SyntaxTree, home.Anchor.FullSpan.End, $"\n{code}\n");
        Imports.Ensure(edits, home.Model, home.Anchor, "SafeTasks", "DistributedTaskAttribute");

        // Only the text is taken from the solution, whose compilation would run every generator again.
        var changed = await edits.ApplyAsync(cancellationToken).ConfigureAwait(false);
        var document = changed.GetDocument(edits.Solution.GetDocumentId(home.Model.SyntaxTree))!;
        var tree = home.Model.SyntaxTree.WithChangedText(await document.GetTextAsync(cancellationToken).ConfigureAwait(false));
        var facts = CompilationFacts.Of(project.ReplaceSyntaxTree(home.Model.SyntaxTree, tree));
        var model = facts.Source.ModelOf(tree);
        var method = tree.GetRoot(cancellationToken).DescendantNodes().OfType<ClassDeclarationSyntax>()
            .Single(type => type.Identifier.ValueText == name).Members[0];

        var worker = WorkerCode.Declared((IMethodSymbol)model.GetDeclaredSymbol(method, cancellationToken)!, facts, cancellationToken);
        return model.GetDiagnostics(method.Span, cancellationToken).All(problem => problem.DefaultSeverity != DiagnosticSeverity.Error)
            && !WorkerCodeAnalyzer.Rules.Where(rule => rule.Descriptor.DefaultSeverity >= DiagnosticSeverity.Warning)
                .Any(rule => rule.Find(worker).Any());
    }
}
