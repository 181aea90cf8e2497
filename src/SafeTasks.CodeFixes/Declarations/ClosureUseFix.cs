using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.Declarations;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.CodeFixes.Declarations;

/// <summary>Adds the mark that a task's parameters lack, or calls the operator that its closure fits.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class ClosureUseFix() : FixProvider(ClosureUseAnalyzer.Id)
{
    protected override async Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken)
    {
        if (site.Property(nameof(Misuse.Operator)) is { } other)
        {
            return site.Node.FirstAncestorOrSelf<ArgumentSyntax>()?.Parent?.Parent is InvocationExpressionSyntax call
                && Operators.NameIn(call) is { } name
                    ? new Fix($"Use {other}", edits => edits.Replace(name, other))
                    : null;
        }

        var parameters = new List<FixSite>();
        while (await site.RelatedAsync(parameters.Count, cancellationToken).ConfigureAwait(false) is { Node: ParameterSyntax } parameter)
            parameters.Add(parameter);
        if (site.Property(nameof(Misuse.Mark)) is not { } mark || parameters is not [var first, ..])
            return null;

        var attribute = first.Model.AttributeName(mark, first.Node);
        var names = string.Join(" and ", parameters.Select(parameter => $"'{((ParameterSyntax)parameter.Node).Identifier.ValueText}'"));
        return new($"Mark {names} [{attribute}]", edits => parameters.ForEach(parameter => edits.AddAttribute(parameter.Node, attribute)));
    }
}
