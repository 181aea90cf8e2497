using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>The edits that several fixes make.</summary>
internal static class SyntaxEdits
{
    public static void InsertItems<T>(
        this SourceEdits edits, SyntaxNode owner, SeparatedSyntaxList<T> list, int index, IEnumerable<string> items)
        where T : SyntaxNode
    {
        if (string.Join(", ", items) is not { Length: > 0 } text)
            return;
        if (index < list.Count)
            edits.Insert(owner.SyntaxTree, list[index].SpanStart, $"{text}, ");
        else
            edits.Insert(owner.SyntaxTree, list.Count == 0 ? owner.SpanStart + 1 : list.Span.End, list.Count == 0 ? text : $", {text}");
    }

    /// <summary>Passes values for new parameters that start at the index: by position where the call allows it, or else by name.</summary>
    public static void InsertArguments(
        this SourceEdits edits, ArgumentListSyntax call, int index, IEnumerable<(string Name, string? Value)> values)
    {
        var known = values.Where(argument => argument.Value is not null).ToList();
        var byPosition = known.Count == values.Count() && index <= call.Arguments.TakeWhile(argument => argument.NameColon is null).Count();
        edits.InsertItems(
            call, call.Arguments, byPosition
                ? index
                : call.Arguments.Count, known.Select(a => byPosition ? a.Value! : $"{a.Name}: {a.Value}"));
    }

    /// <summary>Removes one of several arguments, with its comma.</summary>
    public static void RemoveArgument(this SourceEdits edits, ArgumentSyntax argument)
    {
        var list = ((ArgumentListSyntax)argument.Parent!).Arguments;
        var index = list.IndexOf(argument);
        var span = index + 1 < list.Count
            ? TextSpan.FromBounds(argument.SpanStart, list[index + 1].SpanStart)
            : TextSpan.FromBounds(list[index - 1].Span.End, argument.Span.End);
        edits.Replace(argument.SyntaxTree, span, "");
    }

    /// <summary>Where new parameters go: last, but before those that are optional or that come last by convention.</summary>
    public static int InsertionIndex(this IMethodSymbol method) =>
        method.Parameters.TakeWhile(p => p is { IsOptional: false, IsParams: false }).Reverse()
            .SkipWhile(p => p.Type.Is(KnownTypes.CancellationToken)).Count();

    /// <summary>Adds the attribute to a declaration: on a line of its own if the declaration starts a line.</summary>
    public static void AddAttribute(this SourceEdits edits, SyntaxNode declaration, string attribute)
    {
        var tree = declaration.SyntaxTree;
        var lists = (declaration as MemberDeclarationSyntax)?.AttributeLists ?? default;
        var position = lists.Count > 0 ? lists.Last().GetLastToken().GetNextToken().SpanStart : declaration.SpanStart;
        var before = tree.GetText().ToString(TextSpan.FromBounds(tree.GetText().Lines.GetLineFromPosition(position).Start, position));
        var ownLine = declaration is MemberDeclarationSyntax && string.IsNullOrWhiteSpace(before);
        edits.Insert(tree, position, $"[{attribute}]{(ownLine ? tree.NewLine() + before : " ")}");
    }

    /// <summary>Adds the attribute to one variable, which leaves a declaration of several to get one of its own.</summary>
    public static void AddAttribute(this SourceEdits edits, VariableDeclaratorSyntax variable, string attribute, string typeSuffix = "")
    {
        var (declaration, tree) = ((VariableDeclarationSyntax)variable.Parent!, variable.SyntaxTree);
        var field = declaration.Parent!;
        if (declaration.Variables.Count == 1)
        {
            edits.AddAttribute(field, attribute);
            edits.Insert(tree, declaration.Type.Span.End, typeSuffix);
            return;
        }

        // Initializers run in the order of the text, so all variables keep their places.
        var head = tree.GetText().ToString(TextSpan.FromBounds(field.SpanStart, declaration.Type.Span.End));
        var parts = declaration.Variables.Select(
            each => each == variable ? $"[{attribute}] {head}{typeSuffix} {each};" : $"{head} {each};");
        edits.Replace(field, string.Join(tree.NewLine() + field.Indentation(), parts));
    }

    public static void MakePartial(this SourceEdits edits, IEnumerable<TypeDeclarationSyntax> types)
    {
        foreach (var type in types.Where(type => !type.Modifiers.Any(SyntaxKind.PartialKeyword)))
            edits.Insert(type.SyntaxTree, type.Keyword.SpanStart, "partial ");
    }

    public static void MakeStatic(this SourceEdits edits, MethodDeclarationSyntax method)
    {
        var next = method.Modifiers.FirstOrDefault(modifier => !SyntaxFacts.IsAccessibilityModifier(modifier.Kind()));
        edits.Insert(method.SyntaxTree, next == default ? method.ReturnType.SpanStart : next.SpanStart, "static ");
        foreach (var modifier in method.Modifiers.Where(modifier => modifier.IsKind(SyntaxKind.ReadOnlyKeyword)))
            edits.Replace(method.SyntaxTree, TextSpan.FromBounds(modifier.SpanStart, modifier.FullSpan.End), "");
    }

    /// <summary>A method's declarations in files that the user can edit: two, if both halves of a partial method are written out.</summary>
    public static IEnumerable<MethodDeclarationSyntax> Declarations(this SourceEdits edits, IMethodSymbol method) =>
        method.DeclaringSyntaxReferences.Concat(method.PartialDefinitionPart?.DeclaringSyntaxReferences ?? [])
            .Where(declaration => edits.Solution.GetDocument(declaration.SyntaxTree) is { } and not SourceGeneratedDocument)
            .Select(declaration => declaration.GetSyntax())
            .OfType<MethodDeclarationSyntax>();
}
