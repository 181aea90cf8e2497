using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Analyzers.Declarations;

/// <summary>Explains a call with a lambda that does not compile. The compiler speaks of whichever overload came closest.</summary>
internal static class UnboundCalls
{
    /// <summary>For a call of one of the operators.</summary>
    public static (SyntaxNode At, string Message)? OfOperator(
        InvocationExpressionSyntax call, string name, SemanticModel model, CancellationToken cancellationToken)
    {
        var arguments = call.ArgumentList.Arguments;
        var position = arguments.IndexOf(argument => InlineCall.IsFunction(argument.Expression, model, cancellationToken));
        if (position < 0 || arguments.Any(argument => argument.NameColon is not null)
            || model.GetSymbolInfo(call, cancellationToken).Symbol is not null
            || !model.GetMemberGroup(call.Expression, cancellationToken).OfType<IMethodSymbol>().Any(Operators.IsOperator))
        {
            return null;
        }

        bool IsTask(ArgumentSyntax argument) => InlineCall.IsFunction(argument.Expression, model, cancellationToken)
            || ClosureType.Of(model.GetTypeInfo(argument.Expression, cancellationToken).Type) is not null;

        var function = arguments[position].Expression;
        var tasks = arguments.Where(IsTask).Select(argument => argument.Expression).ToList();
        var advice = (name, tasks) switch
        {
            ("AggregateAsync", [_] or [_, SimpleLambdaExpressionSyntax]) =>
                "Each partition has a total of its own, so it also needs a way to merge two: "
                + "AggregateAsync(seed, (total, row) => ..., (a, b) => ...). If the total is of the rows' type, use ReduceAsync",
            ("AggregateAsync", _) => null,
            ("FlatMap", [_, _]) => "There is no second lambda for the results. Write FlatMap(row => items.Select(item => ...))",
            _ => position <= 1 && function is LambdaExpressionSyntax lambda ? InParameters(lambda, name, captures: position) : null,
        };
        var subject = function is AnonymousFunctionExpressionSyntax ? "lambda" : "method";
        return advice is null ? null : (function, $"The {subject} given to '{name}' fits none of its forms. {advice}.");
    }

    /// <summary>For a call of one of LINQ's methods on a dataset.</summary>
    public static (SyntaxNode At, string Message)? OfLinq(
        InvocationExpressionSyntax call, SemanticModel model, CancellationToken cancellationToken)
    {
        if (call.Expression is not MemberAccessExpressionSyntax { Name.Identifier.ValueText: var name } access
            || model.GetTypeInfo(access.Expression, cancellationToken).Type is not { } rows || !rows.Is(KnownTypes.Dataset)
            || !model.LookupSymbols(call.SpanStart, rows, name, includeReducedExtensionMethods: true).IsEmpty
            || model.Compilation.GetTypeByMetadataName("System.Linq.Enumerable")?.GetMembers(name) is not [_, ..]
            || !InlineCall.HasFunction(call, model, cancellationToken))
        {
            return null;
        }

        var advice = name switch
        {
            "Select" => "Use 'Map'",
            "Where" => "Use 'Filter'",
            "SelectMany" => "Use 'FlatMap'",
            "Aggregate" => "Use 'ReduceAsync' or 'AggregateAsync'",
            "Sum" or "Min" or "Max" or "Average" => "Use 'Map' and then 'ReduceAsync'",
            "Count" or "LongCount" or "Any" or "All" => "Use 'Filter' and then 'CountAsync'",
            "GroupBy" or "CountBy" or "AggregateBy" or "DistinctBy" => "Use 'Map' to make (key, value) tuples, and then 'ReduceByKey'",
            _ => "Bring the rows to the driver first, with 'CollectAsync'",
        };
        return (access.Name, $"A dataset has no '{name}', since its rows are on the workers. {advice}.");
    }

    private static string? InParameters(LambdaExpressionSyntax lambda, string name, int captures)
    {
        var parameters = (lambda as ParenthesizedLambdaExpressionSyntax)?.ParameterList.Parameters.Count ?? 1;
        return (parameters - Operators.InputsOf(name) - captures) switch
        {
            1 when lambda.AsyncKeyword != default && Operators.TakesToken(name) => null,
            > 0 => InlineProblems.TooManyParameters(name),
            < 0 => "It must take its input, and then the declared captures if there are any",
            _ => null,
        };
    }
}
