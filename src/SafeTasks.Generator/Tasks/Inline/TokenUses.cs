using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks.Inline;

/// <summary>An async lambda's second parameter is the job's token, where LINQ has an index. Its uses show which was meant.</summary>
internal static class TokenUses
{
    public const string Explanation = "That parameter is the job's CancellationToken, and rows have no index";

    /// <summary>Empty if there is no token after a row, or the lambda states its type.</summary>
    public static List<IParameterReferenceOperation> Of(InlineTask task) =>
        task is { Syntax: ParenthesizedLambdaExpressionSyntax { ParameterList.Parameters: [_, .., { Type: null }] } }
        && task.Signature.Parameters[^1] is var token && task.RoleOf(token) == ParameterRole.CancellationToken
            ? [.. task.Uses.Operations.OfType<IParameterReferenceOperation>().Where(use => use.Parameter.IsSameAs(token))]
            : [];

    public static bool IsText(IOperation use) => use.Parent switch
    {
        IConversionOperation { IsImplicit: true } boxed => IsText(boxed),
        IBinaryOperation or ICompoundAssignmentOperation => use.Parent.Type?.SpecialType == SpecialType.System_String,
        IInvocationOperation call => call.TargetMethod.Name == nameof(ToString),
        _ => use.Syntax.Parent is InterpolationSyntax,
    };

    /// <summary>Whether it goes where a number could go just as well.</summary>
    public static bool IsAnyValue(IOperation use) => use.Parent
        is IConversionOperation { Type.IsReferenceType: true } or ITupleOperation or IReturnOperation
        or IArgumentOperation { Parameter.OriginalDefinition.Type: ITypeParameterSymbol { DeclaringMethod: not null } };
}
