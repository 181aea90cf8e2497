using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using SafeTasks.CodeFixes.Editing;
using SafeTasks.Generator.Analyzers.ResourceUse;

namespace SafeTasks.CodeFixes.Resources;

/// <summary>Moves a connection's creation and set-up out of a task and into a resource factory.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
internal sealed class PerRowConnectionFix() : FixProvider(PerRowConnectionRule.Id)
{
    protected override Task<Fix?> OfferAsync(FixSite site, CancellationToken cancellationToken) => Task.FromResult(
        site.Method is { } task && PerRowConnection.Find(site.Node, task, site.Model) is { } connection
            ? new Fix(
                $"Make '{connection.Name}' once for each partition",
                (edits, token) => MoveAsync(connection, task, site.Model, edits, token))
            : null);

    private static async Task MoveAsync(
        PerRowConnection connection, IMethodSymbol task, SemanticModel model, SourceEdits edits, CancellationToken cancellationToken)
    {
        var declaration = connection.Creation.FirstAncestorOrSelf<MethodDeclarationSyntax>()!;
        var calls = (await References.ToMethodAsync(edits.Solution, task, cancellationToken).ConfigureAwait(false))
            .Where(use => use.Call is not null)
            .ToList();
        var factory = new Factory(connection.Type, connection.Name, connection.Creation.ToString())
        {
            Parameters = [.. connection.Inputs.Select(input => SyntaxOf(input).ToString())],
            SetUp = [.. connection.SetUp.Select(statement => statement.ToString())],
            IsAsync = connection.Awaits,
            Accessibility = calls.Count == 0 ? "private" : SyntaxFacts.GetText(task.DeclaredAccessibility),
        }.AddAfter(declaration, model, edits);

        foreach (var half in edits.Declarations(task))
        {
            var attribute = half == declaration ? $"[{Factory.Attribute(factory, model, declaration)}] " : "";
            var parameter = $"{attribute}{model.TypeName(connection.Type, declaration)} {connection.Name}";
            edits.InsertItems(half.ParameterList, half.ParameterList.Parameters, task.InsertionIndex(), [parameter]);
        }

        RemoveFromTask(connection, edits);

        // A direct caller, such as a unit test, still gets a connection for its call.
        foreach (var use in calls)
        {
            var arguments = use.Call!.ArgumentList;
            var inputs = connection.Inputs.Select(input =>
                arguments.Arguments.FirstOrDefault(
                    argument => argument.NameColon?.Name.Identifier.ValueText == input.Name)?.Expression.ToString()
                ?? (arguments.Arguments.ElementAtOrDefault(input.Ordinal) is { NameColon: null } positional ? positional.ToString() : null)
                ?? SyntaxOf(input).Default?.Value.ToString());
            var call = $"{use.Model.TypeName(task.ContainingType, use.Call)}.{factory}({string.Join(", ", inputs)})";
            if (connection.Awaits)
            {
                var canAwait = use.Model.GetEnclosingSymbol(use.Call.SpanStart, cancellationToken) is IMethodSymbol { IsAsync: true };
                call = canAwait ? $"await {call}" : $"{call}.GetAwaiter().GetResult()";
            }

            edits.InsertArguments(arguments, task.InsertionIndex(), [(connection.Name, call)]);
        }
    }

    private static ParameterSyntax SyntaxOf(IParameterSymbol parameter) =>
        (ParameterSyntax)parameter.DeclaringSyntaxReferences[0].GetSyntax();

    private static void RemoveFromTask(PerRowConnection connection, SourceEdits edits)
    {
        foreach (var statement in connection.Obsolete)
            edits.Remove(statement);

        if (connection.Statement is UsingStatementSyntax block)
            edits.Replace(block.SyntaxTree, TextSpan.FromBounds(block.SpanStart, block.Statement.SpanStart), "");
        else if (connection.Statement is not null)
            edits.Remove(connection.Statement);
        else
            edits.Replace(connection.Creation, connection.Name);
    }
}
