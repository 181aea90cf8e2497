using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>Copies a function's code line for line, and changes only what would mean something else in a generated method.</summary>
internal sealed class BodyCopier
{
    private readonly List<TextChange> _changes = [];
    private readonly HashSet<SyntaxNode> _parenthesized = [];
    private readonly InlineTask _task;
    private readonly SyntaxNode _body;

    private BodyCopier(InlineTask task, SyntaxNode body)
    {
        _task = task;
        _body = body;
    }

    public static string Copy(InlineTask task, SyntaxNode body, TypeNamer namer)
    {
        var copier = new BodyCopier(task, body);
        copier.QualifyNames(namer);
        copier.EvaluateNameof();
        copier.PassCallerInformation();
        copier.DropConditionalDirectives();
        return copier.Apply();
    }

    private void QualifyNames(TypeNamer namer)
    {
        foreach (var use in _task.Copy.Qualified.Where(use => _body.Contains(use.Syntax)))
        {
            // In an interpolated string, the colons of global:: would start a format.
            var hole = use.Syntax.FirstAncestorOrSelf<SyntaxNode>(
                node => node.Parent is InterpolationSyntax or InterpolationAlignmentClauseSyntax);
            if (hole is not null && _body.Contains(hole.Parent) && _parenthesized.Add(hole))
            {
                Insert(hole.SpanStart, "(");
                Insert(hole.Span.End, ")");
            }

            Insert(use.Syntax.SpanStart, namer.Declared(use.Symbol!.ContainingType).TrimEnd('?') + ".");
        }
    }

    private void EvaluateNameof()
    {
        foreach (var name in _task.Uses.Operations.OfType<INameOfOperation>())
        {
            if (name.ConstantValue.Value is string text && _body.Span.Contains(name.Syntax.Span))
                Replace(name.Syntax.Span, SymbolDisplay.FormatLiteral(text, quote: true));
        }
    }

    private void PassCallerInformation()
    {
        foreach (var call in _task.Copy.Passed.GroupBy(argument => argument.List!).Where(call => _body.Contains(call.Key)))
        {
            var named = call.Select(argument => $"{Identifiers.Escape(argument.Parameter.Name)}: "
                + SymbolDisplay.FormatPrimitive(argument.Value, quoteStrings: true, useHexadecimalNumbers: false));
            Insert(call.Key.GetLastToken().SpanStart, (call.Key.Arguments.Count == 0 ? "" : ", ") + string.Join(", ", named));
        }
    }

    // Their other halves may be outside the function, and the compiler has already chosen the branches.
    private void DropConditionalDirectives()
    {
        foreach (var trivia in _body.DescendantTrivia().Where(trivia => _body.Span.Contains(trivia.FullSpan)))
        {
            var isKept = trivia.GetStructure() is NullableDirectiveTriviaSyntax or LineOrSpanDirectiveTriviaSyntax;
            if (((trivia.IsDirective && !isKept) || trivia.IsKind(SyntaxKind.DisabledTextTrivia))
                && !_changes.Any(change => change.Span.Contains(trivia.FullSpan)))
            {
                Replace(trivia.FullSpan, "");
            }
        }
    }

    private void Insert(int position, string text) => _changes.Add(new(new TextSpan(position, 0), text));

    /// <summary>Keeps the line breaks, so that later lines keep their numbers.</summary>
    private void Replace(TextSpan span, string text) =>
        _changes.Add(new(span, text + new string('\n', _body.SyntaxTree.GetText().ToString(span).Count(c => c == '\n'))));

    private string Apply()
    {
        var source = _body.SyntaxTree.GetText();
        var copy = new StringBuilder();
        var position = _body.SpanStart;
        foreach (var change in _changes.OrderBy(change => change.Span.Start).ThenBy(change => change.Span.Length))
        {
            copy.Append(source.ToString(TextSpan.FromBounds(position, change.Span.Start))).Append(change.NewText);
            position = change.Span.End;
        }

        return copy.Append(source.ToString(TextSpan.FromBounds(position, _body.Span.End))).ToString();
    }
}
