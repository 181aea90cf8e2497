using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;

namespace SafeTasks.Generator.Analyzers.HiddenCaptures;

/// <summary>A place where code reaches <c>this</c>.</summary>
/// <param name="Operation">The access to the member, or <c>this</c> itself.</param>
/// <param name="Member">The member or primary constructor parameter; null where <c>this</c> is used whole.</param>
internal sealed record InstanceUse(IOperation Operation, ISymbol? Member)
{
    /// <summary>The member's name with any <c>this.</c> or <c>base.</c>, but without a call's arguments.</summary>
    public SyntaxNode Syntax =>
        Operation is IInvocationOperation { Syntax: InvocationExpressionSyntax call } ? call.Expression : Operation.Syntax;

    public static IEnumerable<InstanceUse> FindIn(IOperation body) => body.Evaluated().Select(From).OfType<InstanceUse>();

    private static InstanceUse? From(IOperation operation) => operation switch
    {
        IParameterReferenceOperation use when use.Parameter.IsOfPrimaryConstructor() => new(use, use.Parameter),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => operation.Parent switch
        {
            IMethodReferenceOperation { Method.MethodKind: MethodKind.LocalFunction } => null,
            IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } => null,
            IMemberReferenceOperation use => new(use, use.Member),
            IInvocationOperation call => new(call, call.TargetMethod),

            // While a call does not bind, even a static method has an implicit receiver.
            IInvalidOperation or { Kind: OperationKind.None } when operation.IsImplicit => null,
            _ => new(operation, null),
        },
        _ => null,
    };
}
