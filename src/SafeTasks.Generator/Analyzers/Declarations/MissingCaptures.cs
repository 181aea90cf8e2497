using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>Finds the unmarked parameters of a task that the surplus arguments of its closure were meant for.</summary>
internal static class MissingCaptures
{
    // Every choice among them is tried.
    private const int MostInputs = 10;

    public static Misuse? In(BaseObjectCreationExpressionSyntax creation, SemanticModel model)
    {
        if (creation.ArgumentList is not { } list || model.GetSymbolInfo(creation).Symbol is not null
            || ClosureType.Of(model.GetTypeInfo(creation).Type) is not { Task: { } task, Inputs: { Count: <= MostInputs } inputs } closure)
        {
            return null;
        }

        var ofFactories = new ParsedTask(task, model.Compilation).Captures.All.Select(capture => capture.Parameter)
            .Where(parameter => !parameter.ContainingSymbol.IsSameAs(task)).ToList();

        // The fewest parameters, then the closest types, and then the later ones, since the row usually comes first.
        var choices =
            from mask in Enumerable.Range(1, (1 << inputs.Count) - 1)
            let added = inputs.Where((_, index) => (mask & (1 << index)) != 0).ToList()
            let captures = task.Parameters.Where(parameter => parameter.GetRole() == ParameterRole.Capture || added.Contains(parameter))
            let conversions = Pass(list.Arguments, [.. captures, .. ofFactories], added, closure, model)
            where conversions?.All(conversion => conversion.IsImplicit) == true
            orderby added.Count, conversions.Count(conversion => !conversion.IsIdentity), mask descending
            select added;
        if (choices.FirstOrDefault() is not { } unmarked)
            return null;

        var names = string.Join(" and ", unmarked.Select(parameter => $"'{parameter.Name}'"));
        return new($"{closure.Type.Name} has no place for {names}: an unmarked parameter of {closure.Name} is filled from a dataset. "
            + $"Mark {(unmarked.Count == 1 ? "it" : "them")} [Capture].")
        {
            Mark = KnownTypes.Capture,
            Unmarked = unmarked,
        };
    }

    /// <summary>How the arguments convert to these captures. Null if one is left over, or a new or required capture gets none.</summary>
    private static List<Conversion>? Pass(
        SeparatedSyntaxList<ArgumentSyntax> arguments, List<IParameterSymbol> captures, List<IParameterSymbol> added, ClosureType closure,
        SemanticModel model)
    {
        var given = arguments.Select((argument, position) => argument.NameColon is { Name.Identifier.ValueText: var name }
            ? captures.Find(capture => CaptureList.PropertyName(capture.Name, closure.Type.Name) == name)
            : captures.ElementAtOrDefault(position)).ToList();
        if (given.Any(capture => capture is null) || !captures.Where(capture => !capture.IsOptional).Concat(added).All(given.Contains))
            return null;

        return [.. given.Zip(arguments, (capture, value) => model.ClassifyConversion(value.SpanStart, value.Expression, capture!.Type))];
    }
}
