using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>
/// Tells one inline task from every other by what it says, so that a worker of another build has either the same code or none.
/// Comments, layout and position do not count. Neither do the bodies of the methods that it calls, as for a declared task.
/// </summary>
internal static class LambdaFingerprint
{
    private const int Bytes = 8;

    private static readonly SymbolDisplayFormat Format = SymbolDisplayFormat.FullyQualifiedFormat
        .WithMemberOptions(SymbolDisplayMemberOptions.IncludeContainingType | SymbolDisplayMemberOptions.IncludeParameters)
        .WithParameterOptions(SymbolDisplayParameterOptions.IncludeType);

    public static string Of(InlineTask task)
    {
        var tokens = task.Syntax.DescendantTokens().Select(token => token.Text);
        var text = new StringBuilder();
        foreach (var part in Surroundings(task).Concat(tokens).Concat(Meanings(task.Uses)))
            text.Append(part.Length.ToString(CultureInfo.InvariantCulture)).Append(':').Append(part);

        using var sha = SHA256.Create();
        var hash = sha.ComputeHash(Encoding.UTF8.GetBytes($"{task.Call.Model.Compilation.AssemblyName}\n{text}"));
        return string.Concat(hash.Take(Bytes).Select(b => b.ToString("x2", CultureInfo.InvariantCulture)));
    }

    private static IEnumerable<string> Surroundings(InlineTask task) =>
    [
        task.Call.Home.Member.ContainingType.ToDisplayString(Format),
        task.Call.Home.MemberName,
        task.Call.Operator.Name,
        task.Parameter.Name,
        OverflowContext.Around(task.Syntax) ?? (task.Call.Model.Compilation.Options.CheckOverflow ? "checked" : "unchecked"),
        .. task.SignatureTypes.Select(type => type.ToDisplayString(Format)),
    ];

    // The same words mean something else under another using directive, or when a constant has changed.
    private static IEnumerable<string> Meanings(OuterUses uses) =>
    [
        .. uses.Names.Select(use => use.Symbol!).Concat(uses.Implied).Select(symbol => symbol.ToDisplayString(Format)),
        .. uses.Operations.Where(use => use is ILocalReferenceOperation or IFieldReferenceOperation && use.ConstantValue.HasValue)
            .Select(use =>
                Literals.Constant(use.ConstantValue.Value, (use.Type as INamedTypeSymbol)?.EnumUnderlyingType ?? use.Type!, new(isOblivious: false))),
    ];
}

internal static class OverflowContext
{
    /// <summary>The nearest <c>checked</c> or <c>unchecked</c> around the node, or null.</summary>
    public static string? Around(SyntaxNode node) => node.Ancestors().Select(ancestor => ancestor.Kind() switch
    {
        SyntaxKind.CheckedExpression or SyntaxKind.CheckedStatement => "checked",
        SyntaxKind.UncheckedExpression or SyntaxKind.UncheckedStatement => "unchecked",
        _ => null,
    }).FirstOrDefault(keyword => keyword is not null);
}
