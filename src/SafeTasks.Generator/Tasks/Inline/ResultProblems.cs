using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>The functions that C# lets an overload take, though it would then await the wrong thing or nothing.</summary>
internal static class ResultProblems
{
    public static string? Find(InlineTask task)
    {
        var result = task.Signature.ReturnType;
        var isAwaitedAsRow = task.Form.ReturnType is ITypeParameterSymbol && FactoryResolver.IsAwaitable(result);
        return task switch
        {
            _ when isAwaitedAsRow && FactoryResolver.Awaited(result) is null && task.Call.Operator.Name == "Map" =>
                "returns no row. Return one, or use ForEachAsync",
            _ when isAwaitedAsRow => "returns a task where a value is expected. Write an async lambda that awaits it",
            _ when task.Call.Operator.Name is "Map" or "RunAsync" && FactoryResolver.IsAwaitable(result) && ReturnsOnlyUntyped(task) =>
                "returns a value without a type of its own, which C# would take for a task. Name the type in it",
            { Group.Method: { ReturnsVoid: true, IsAsync: true } } => "is async void, so nothing could wait for it. Return Task",
            { Signature.ReturnsVoid: true, Syntax: LambdaExpressionSyntax { ExpressionBody: { } body and not AssignmentExpressionSyntax } }
                when task.Call.Model.GetTypeInfo(body).Type?.GetMembers("GetAwaiter") is [_, ..] =>
                "starts work that nothing would wait for. Make it async, and await that",
            _ => null,
        };
    }

    // In Map<Row>(x => new()), the overload that awaits a ValueTask would win, and every row would be null.
    private static bool ReturnsOnlyUntyped(InlineTask task)
    {
        if (task.Syntax is not AnonymousFunctionExpressionSyntax function || task.Signature.IsAsync
            || function is ParenthesizedLambdaExpressionSyntax { ReturnType: not null })
        {
            return false;
        }

        var results = function.Body.DescendantNodes(node => node is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax))
            .OfType<ReturnStatementSyntax>().Select(statement => statement.Expression).Append(function.ExpressionBody)
            .OfType<ExpressionSyntax>().SelectMany(Branches).Where(result => result is not ThrowExpressionSyntax).ToList();
        return results.Count > 0 && results.All(result => result is LiteralExpressionSyntax or ImplicitObjectCreationExpressionSyntax);
    }

    private static IEnumerable<ExpressionSyntax> Branches(ExpressionSyntax value) => value switch
    {
        ParenthesizedExpressionSyntax inner => Branches(inner.Expression),
        PostfixUnaryExpressionSyntax { OperatorToken.Text: "!" } forgiven => Branches(forgiven.Operand),
        ConditionalExpressionSyntax choice => Branches(choice.WhenTrue).Concat(Branches(choice.WhenFalse)),
        SwitchExpressionSyntax choice => choice.Arms.SelectMany(arm => Branches(arm.Expression)),
        _ => [value],
    };
}
