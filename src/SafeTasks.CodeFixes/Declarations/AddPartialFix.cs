using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;

namespace SafeTasks.CodeFixes.Declarations;

/// <summary>Lets the generator add code to the types around a task, or around a private type that ships.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class AddPartialFix() : FixProvider("SAFE002", "SAFE201", "SAFE202")
{
    protected override bool SupportsFixAll => true;

    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        var inner = site.Diagnostic.Id == "SAFE002" ? site
            : site.Property("Remedy") == "Partial" ? await site.RelatedAsync(1, cancellationToken).ConfigureAwait(false)
            : null;

        // A private type needs its formatter beside it, in the type that declares it.
        var types = inner?.Node.AncestorsAndSelf().OfType<TypeDeclarationSyntax>()
            .Where(type => !type.Modifiers.Any(SyntaxKind.PartialKeyword))
            .Where(type => type != inner.Node || type.Members.Any(member => member is BaseTypeDeclarationSyntax))
            .ToList();
        if (types is null or [])
            return null;

        var names = string.Join(" and ", types.Select(type => $"'{type.Identifier.Text}'"));
        return new($"Make {names} partial", edits => edits.MakePartial(types));
    }
}
