using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Formatting;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>Text changes across a solution. They leave the code around them exactly as the user wrote it.</summary>
internal sealed class SourceEdits(Solution solution)
{
    private readonly List<Edit> _edits = [];

    public Solution Solution => solution;

    public void Insert(SyntaxTree tree, int position, string text) => Replace(tree, new(position, 0), text);

    public void Replace(SyntaxNode node, string text) => Replace(node.SyntaxTree, node.Span, text);

    /// <summary>Asking for the same change twice makes it once, so that fixes may overlap in a Fix All.</summary>
    public void Replace(SyntaxTree tree, TextSpan span, string text, bool format = false)
    {
        if (solution.GetDocument(tree) is { } document and not SourceGeneratedDocument
            && !_edits.Contains(new(document.Id, span, text, format)))
        {
            _edits.Add(new(document.Id, span, text, format));
        }
    }

    /// <summary>Adds a member or type after a blank line, laid out by the project's formatting options.</summary>
    public void AddAfter(SyntaxNode sibling, string declaration)
    {
        var newLine = sibling.SyntaxTree.NewLine();
        var endsLine = sibling.GetTrailingTrivia().ToString().EndsWith("\n", StringComparison.Ordinal);
        var text = $"{(endsLine ? "" : newLine)}{newLine}{sibling.Indentation()}{declaration}{newLine}";
        Replace(sibling.SyntaxTree, new(sibling.FullSpan.End, 0), text, format: true);
    }

    /// <summary>Removes a statement, and its line if nothing else is on it. Comments stay.</summary>
    public void Remove(SyntaxNode statement)
    {
        var text = statement.SyntaxTree.GetText();
        var lines = TextSpan.FromBounds(
            text.Lines.GetLineFromPosition(statement.SpanStart).Start, text.Lines.GetLineFromPosition(statement.Span.End)
                .EndIncludingLineBreak);
        Replace(statement.SyntaxTree, text.ToString(lines).Trim() == statement.ToString() ? lines : statement.Span, "");
    }

    public async Task<Solution> ApplyAsync(CancellationToken cancellationToken)
    {
        var changed = solution;
        foreach (var group in _edits.GroupBy(edit => edit.Document))
        {
            var document = changed.GetDocument(group.Key)!;
            var edits = group.OrderBy(edit => edit.Span.Start).ThenBy(edit => edit.Span.Length).ToList();
            var text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
            document = document.WithText(text.WithChanges(edits.Select(edit => new TextChange(edit.Span, edit.Text))));
            if (SpansToFormat(edits) is { Count: > 0 } spans)
                document = await Formatter.FormatAsync(document, spans, cancellationToken: cancellationToken).ConfigureAwait(false);
            changed = document.Project.Solution;
        }

        return changed;
    }

    private static List<TextSpan> SpansToFormat(List<Edit> edits)
    {
        var spans = new List<TextSpan>();
        var shift = 0;
        foreach (var edit in edits)
        {
            if (edit.Format)
                spans.Add(new(edit.Span.Start + shift, edit.Text.TrimEnd().Length));
            shift += edit.Text.Length - edit.Span.Length;
        }

        return spans;
    }

    private sealed record Edit(DocumentId Document, TextSpan Span, string Text, bool Format);
}
