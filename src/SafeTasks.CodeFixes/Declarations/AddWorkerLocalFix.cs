using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.HiddenCaptures;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Declarations;

/// <summary>Says that each worker is meant to have its own copy of a static.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class AddWorkerLocalFix() : FixProvider(StaticReadRule.Id, StaticWriteRule.Id, StaticDoubtRule.Id)
{
    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        if (await site.RelatedAsync(0, cancellationToken).ConfigureAwait(false) is not { } declaration
            || declaration.Model.GetDeclaredSymbol(declaration.Node, cancellationToken) is not { } member)
        {
            return null;
        }

        var attribute = declaration.Model.AttributeName(KnownTypes.WorkerLocal, declaration.Node);
        return new($"Mark '{member.Name}' [WorkerLocal]: each worker has its own", edits =>
        {
            if (declaration.Node is VariableDeclaratorSyntax variable)
                edits.AddAttribute(variable, attribute);
            else
                edits.AddAttribute(declaration.Node, attribute);
        });
    }
}
