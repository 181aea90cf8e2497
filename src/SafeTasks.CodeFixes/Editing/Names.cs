using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.CodeFixes.Editing;

/// <summary>Names for new code, as the user would have written them at that place.</summary>
internal static class Names
{
    private static readonly SymbolDisplayFormat TypeFormat = SymbolDisplayFormat.MinimallyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    public static string TypeName(this SemanticModel model, ITypeSymbol type, SyntaxNode at) =>
        type.ToMinimalDisplayString(model, at.SpanStart, TypeFormat);

    /// <summary>A type's name, with its namespace only if the file does not import it.</summary>
    public static string TypeName(this SemanticModel model, string fullName, SyntaxNode at) =>
        model.Compilation.GetTypeByMetadataName(fullName) is { } type ? model.TypeName(type, at) : fullName;

    public static string AttributeName(this SemanticModel model, string fullName, SyntaxNode at) =>
        model.TypeName(fullName, at) is var name && name.EndsWith("Attribute", StringComparison.Ordinal)
            ? name.Substring(0, name.Length - "Attribute".Length)
            : name;

    public static string ClosureOf(string task) => $"{task}Closure";

    /// <summary><c>_taxRate</c>, <c>s_taxRate</c> and <c>TaxRate</c> all give <c>taxRate</c>.</summary>
    public static string Camel(string member)
    {
        var bare = (member.Length > 2 && member[1] == '_' ? member.Substring(2) : member).TrimStart('_');
        return bare.Length == 0 || char.IsDigit(bare[0]) ? "value" : char.ToLowerInvariant(bare[0]) + bare.Substring(1);
    }

    public static string Pascal(string name) => Camel(name) is var camel ? char.ToUpperInvariant(camel[0]) + camel.Substring(1) : name;

    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : $"@{name}";

    public static string Unique(string name, Func<string, bool> isTaken) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? name : $"{name}{number}").First(candidate => !isTaken(candidate));

    /// <summary>The names of all parameters, locals and local functions in a method.</summary>
    public static HashSet<string> DeclaredIn(SyntaxNode method) =>
    [
        .. method.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken) && token.Parent is not SimpleNameSyntax)
            .Select(token => token.ValueText),
    ];

    public static string NewLine(this SyntaxTree tree) =>
        tree.GetText() is var text && text.Lines[0] is var line && line.EndIncludingLineBreak - line.End == 2 ? "\r\n" : "\n";

    public static string Indentation(this SyntaxNode node) =>
        new([.. node.SyntaxTree.GetText().Lines.GetLineFromPosition(node.SpanStart).ToString().TakeWhile(char.IsWhiteSpace)]);
}
