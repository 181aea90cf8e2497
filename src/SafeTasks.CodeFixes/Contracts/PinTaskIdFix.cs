using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator;
using SafeTasks.Generator.Contracts;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Contracts;

/// <summary>Gives a renamed task the id that stored closures know it by. Each pairing is a guess, so there is no Fix All.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class PinTaskIdFix() : FixProvider(ContractAnalyzer.StrandedId)
{
    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        var marking = site.Method?.FindAttribute(KnownTypes.DistributedTask)?.ApplicationSyntaxReference?.GetSyntax(cancellationToken);
        return Task.FromResult(marking is AttributeSyntax attribute && site.Property(ContractAnalyzer.OldIdProperty) is { } id
            ? new Fix($"Keep the id '{id}'", edits => edits.Replace(attribute, $"{attribute.Name}({StringLiteral.Of(id)})"))
            : null);
    }
}
