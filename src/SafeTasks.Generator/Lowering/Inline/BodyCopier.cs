using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>A constant that the copy declares again, since the original is out of its scope.</summary>
internal sealed record OuterConstant(string Name, ITypeSymbol Type, object? Value);

/// <summary>Copies a function's code line for line, and changes only what would mean something else in a generated method.</summary>
internal sealed class BodyCopier
{
    private const string Compiler = "System.Runtime.CompilerServices";

    // The generated class inherits these, so they would hide the user's methods of the same name.
    private static readonly HashSet<string> ObjectMembers =
        ["Equals", "ReferenceEquals", "GetHashCode", "GetType", "ToString", "MemberwiseClone", "Finalize"];

    private readonly List<TextChange> _changes = [];
    private readonly HashSet<InterpolationSyntax> _parenthesized = [];
    private readonly InlineTask _task;
    private readonly SyntaxNode _body;

    private BodyCopier(InlineTask task, SyntaxNode body)
    {
        _task = task;
        _body = body;
    }

    public static string Copy(InlineTask task, SyntaxNode body)
    {
        var copier = new BodyCopier(task, body);
        copier.QualifyNames();
        copier.EvaluateNameof();
        copier.PassCallerInformation();
        copier.DropConditionalDirectives();
        return copier.Apply();
    }

    public static IEnumerable<OuterConstant> ConstantsOf(InlineTask task) =>
        task.Uses.LocalConstants.Concat(task.Uses.Names.Where(use => IsRedeclared(use, task.Call.Home)))
            .GroupBy(use => use.Symbol!.Name, (_, uses) => uses.First().Symbol)
            .Select(symbol => symbol is ILocalSymbol local
                ? new OuterConstant(local.Name, local.Type, local.ConstantValue)
                : new OuterConstant(symbol!.Name, ((IFieldSymbol)symbol).Type, ((IFieldSymbol)symbol).ConstantValue));

    /// <summary>Whether the name is of a constant field that becomes a local constant, which works even if the field is private.</summary>
    public static bool IsRedeclared(OuterUse use, InlineHome home) =>
        use.Symbol is IFieldSymbol { IsConst: true } && IsUnqualified(use) && home.IsOutOfScope(use.Symbol);

    private static bool IsUnqualified(OuterUse use) => ((SimpleNameSyntax)use.Syntax).Identifier.ValueText == use.Symbol!.Name
        && use.Syntax.Parent switch
        {
            MemberAccessExpressionSyntax access => access.Name != use.Syntax,
            QualifiedNameSyntax qualified => qualified.Right != use.Syntax,
            var parent => parent is not (MemberBindingExpressionSyntax or AliasQualifiedNameSyntax),
        };

    private static bool Has(IArgumentOperation argument, string attribute) =>
        argument.Parameter?.HasAttribute($"{Compiler}.{attribute}Attribute") == true;

    private void QualifyNames()
    {
        var home = _task.Call.Home;
        foreach (var use in _task.Uses.Names.Where(use => _body.Span.Contains(use.Syntax.Span) && IsUnqualified(use)))
        {
            if (use.Symbol is not ({ ContainingType: { } owner } and ({ IsStatic: true } or INamedTypeSymbol)) || IsRedeclared(use, home))
                continue;

            var isHidden = owner.SpecialType != SpecialType.System_Object && ObjectMembers.Contains(use.Symbol.Name);
            if (!isHidden && !home.IsOutOfScope(use.Symbol))
                continue;

            // In an interpolated string, the colons of global:: would start a format.
            if (use.Syntax.FirstAncestorOrSelf<InterpolationSyntax>() is { } hole && _body.Contains(hole) && _parenthesized.Add(hole))
            {
                Insert(hole.Expression.SpanStart, "(");
                Insert(hole.Expression.Span.End, ")");
            }

            Insert(use.Syntax.SpanStart, new TypeNamer(_task.Call.Model.Compilation).Declared(owner).TrimEnd('?') + ".");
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
        var supplied = _task.Uses.Operations.OfType<IArgumentOperation>()
            .Where(argument => argument is { ArgumentKind: ArgumentKind.DefaultValue, Value.ConstantValue.Value: string });
        foreach (var call in supplied.GroupBy(argument => argument.Parent!.Syntax))
        {
            var list = (call.Key as InvocationExpressionSyntax)?.ArgumentList
                ?? (call.Key as BaseObjectCreationExpressionSyntax)?.ArgumentList;
            if (list is null)
                continue;

            var isChanged = _changes.Any(change => call.Key.Span.Contains(change.Span));
            var named = call
                .Where(argument => Has(argument, "CallerMemberName") || (isChanged && Has(argument, "CallerArgumentExpression")))
                .Select(argument => $"{Identifiers.Escape(argument.Parameter!.Name)}: "
                    + SymbolDisplay.FormatLiteral((string)argument.Value.ConstantValue.Value!, quote: true));
            if (string.Join(", ", named) is { Length: > 0 } text)
                Insert(list.CloseParenToken.SpanStart, list.Arguments.Count == 0 ? text : $", {text}");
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
