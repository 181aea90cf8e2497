using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;

namespace SafeTasks.Hangfire.CodeFixes;

internal static class Imports
{
    /// <summary>Adds a using to the file, in order, unless a well-known type of that namespace can already be named at the node.</summary>
    public static void Ensure(SourceEdits edits, SemanticModel model, SyntaxNode at, string @namespace, string knownType)
    {
        var found = model.LookupNamespacesAndTypes(at.SpanStart, name: knownType);
        if (found.Any(type => type.ContainingNamespace?.ToDisplayString() == @namespace))
            return;

        var tree = model.SyntaxTree;
        var root = tree.GetCompilationUnitRoot();
        var line = $"using {@namespace};{tree.NewLine()}";
        var last = root.Usings.LastOrDefault(directive => ComesBefore(directive, @namespace));
        if (last is not null)
            edits.Insert(tree, last.FullSpan.End, last.ToFullString().EndsWith("\n", StringComparison.Ordinal) ? line : $" {line}");
        else if (root.Usings.Count > 0)
            edits.Insert(tree, root.Usings[0].SpanStart, line);
        else
            edits.Insert(tree, root.Externs.LastOrDefault()?.FullSpan.End ?? AfterHeader(root), line + tree.NewLine());
    }

    private static bool ComesBefore(UsingDirectiveSyntax directive, string @namespace) =>
        directive.GlobalKeyword != default
        || (directive is { Alias: null, StaticKeyword.RawKind: 0, Name: { } name }
            && (name.ToString().StartsWith("System", StringComparison.Ordinal) || string.CompareOrdinal(name.ToString(), @namespace) < 0));

    // A comment right above a namespace is the file's header. One above a type belongs to that type.
    private static int AfterHeader(CompilationUnitSyntax root) =>
        root.AttributeLists.Count == 0 && root.Members.FirstOrDefault() is BaseNamespaceDeclarationSyntax first && !first.ContainsDirectives
            ? first.SpanStart
            : 0;
}
