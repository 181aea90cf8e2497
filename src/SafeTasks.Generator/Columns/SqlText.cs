using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Columns;

/// <summary>A hole in a query. <paramref name="Offset"/> is its place in the text, and a null literal has no type.</summary>
internal sealed record SqlHole(InterpolationSyntax Syntax, ITypeSymbol? Type, int Offset)
{
    /// <summary>Null unless it holds a dataset.</summary>
    public ITypeSymbol? Row => Type.Is(KnownTypes.Dataset) ? ((INamedTypeSymbol)Type!).TypeArguments[0] : null;
}

/// <summary>The interpolated string in a call of <c>Sql</c>.</summary>
internal sealed class SqlText
{
    private readonly StringBuilder _text = new();
    private readonly List<SyntaxNode> _unseen = [];

    public SqlText(InvocationExpressionSyntax call, SemanticModel model)
    {
        var arguments = call.ArgumentList.Arguments;
        Add((arguments.FirstOrDefault(each => each.NameColon?.Name.Identifier.ValueText == "query") ?? arguments.Last()).Expression, model);
    }

    public List<SqlHole> Holes { get; } = [];

    public IEnumerable<(SyntaxNode At, string Reason)> FindFaults()
    {
        foreach (var part in _unseen)
            yield return (part, "its holes cannot be seen. Write the interpolated string in the call itself");

        var inert = SqlLexer.FindQuotesAndComments(_text.ToString()).ToList();
        foreach (var (syntax, type, offset) in Holes)
        {
            if (inert.Exists(span => span.Contains(offset)))
                yield return (syntax, "a hole within quotes or a comment would be text. Put it outside, and join text with ||");
            else if (syntax.FormatClause is not null || syntax.AlignmentClause is not null)
                yield return (syntax, "a parameter is a value, and has no format or alignment. Format it first if you mean text");
            else if (type is not null && !type.Is(KnownTypes.Dataset) && !MayBeParameter(type))
                yield return (syntax, $"{TypeNames.Display(type)} is not a dataset, a plain value or a list of plain values");
        }
    }

    private static bool MayBeParameter(ITypeSymbol type) =>
        MayBePlain(type) || (type is IArrayTypeSymbol { IsSZArray: true } array && MayBePlain(array.ElementType))
        || type.AllInterfaces.Prepend(type).Any(face => face.Is(KnownTypes.Sequence) && MayBePlain(ColumnKinds.ItemsOf(face)[0]));

    /// <summary>What the type does not tell is checked at run time.</summary>
    private static bool MayBePlain(ITypeSymbol type) => ColumnKinds.Of(type) is not null
        || (type.NullableUnderlying() ?? type) is ITypeParameterSymbol or IDynamicTypeSymbol or { SpecialType: SpecialType.System_Object };

    private void Add(SyntaxNode node, SemanticModel model)
    {
        switch (node)
        {
            case InterpolatedStringTextSyntax text:
                _text.Append(text.TextToken.ValueText);
                break;
            case InterpolationSyntax hole:
                Holes.Add(new(hole, model.GetTypeInfo(hole.Expression).Type, _text.Length));
                _text.Append(' ');
                break;
            case InterpolatedStringExpressionSyntax or ParenthesizedExpressionSyntax:
            case BinaryExpressionSyntax when node.IsKind(SyntaxKind.AddExpression):
                foreach (var child in node.ChildNodes())
                    Add(child, model);
                break;
            default:
                _unseen.Add(node);
                break;
        }
    }
}
