using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SafeTasks.Generator.Flow;

/// <summary>Finds the declarations that mention a name, so that only those have to be bound.</summary>
internal static class NameIndex
{
    // An edit replaces one tree, and the others keep their entries.
    private static readonly ConditionalWeakTable<SyntaxTree, List<(string Name, SyntaxNode Declaration)>> Mentions = new();

    public static ILookup<string, SyntaxNode> Build(IEnumerable<SyntaxTree> trees) =>
        trees.SelectMany(tree => Mentions.GetValue(tree, Scan)).ToLookup(mention => mention.Name, mention => mention.Declaration);

    public static IEnumerable<MemberDeclarationSyntax> MembersOf(SyntaxTree tree) => tree.GetRoot()
        .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax)
        .OfType<MemberDeclarationSyntax>();

    private static List<(string, SyntaxNode)> Scan(SyntaxTree tree) =>
    [
        .. (from member in MembersOf(tree)
            from declaration in DeclarationsIn(member)
            from token in member.DescendantTokens()
            where token.IsKind(SyntaxKind.IdentifierToken)
            select (token.ValueText, declaration)).Distinct(),
    ];

    private static IEnumerable<SyntaxNode> DeclarationsIn(MemberDeclarationSyntax member) => member switch
    {
        BaseFieldDeclarationSyntax field => field.Declaration.Variables.Where(variable => variable.Initializer is not null),
        BaseMethodDeclarationSyntax or BasePropertyDeclarationSyntax => [member],
        GlobalStatementSyntax { Parent: CompilationUnitSyntax program } => [program],
        _ => [],
    };
}
