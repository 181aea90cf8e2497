using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Declarations;

/// <summary>Says that a member which is hidden from other serializers is meant to ship. Its name, and so its bytes, stay.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class ShipOnPurposeFix() : FixProvider("SAFE208")
{
    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        if (await site.RelatedAsync(0, cancellationToken).ConfigureAwait(false) is not { Node: var node, Model: var model }
            || node is not (VariableDeclaratorSyntax or PropertyDeclarationSyntax
                or ParameterSyntax { Parent.Parent: RecordDeclarationSyntax })
            || model.GetDeclaredSymbol(node, cancellationToken) is not { } member)
        {
            return null;
        }

        var attribute = $"{model.AttributeName(KnownTypes.ShipsAs, node)}({SymbolDisplay.FormatLiteral(member.Name, quote: true)})";
        return new($"Ship '{member.Name}' on purpose", edits =>
        {
            if (node is VariableDeclaratorSyntax variable)
                edits.AddAttribute(variable, attribute);
            else
                edits.AddAttribute(node, attribute);
        });
    }
}
