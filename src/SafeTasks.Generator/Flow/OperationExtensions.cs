using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace SafeTasks.Generator.Flow;

internal static class OperationExtensions
{
    /// <summary>The operation and all below it in source order, except what <c>nameof</c> only names.</summary>
    public static IEnumerable<IOperation> Evaluated(this IOperation root)
    {
        var pending = new Stack<IOperation>([root]);
        while (pending.Count > 0)
        {
            var operation = pending.Pop();
            if (operation is INameOfOperation)
                continue;
            yield return operation;
            foreach (var child in operation.ChildOperations.Reverse())
                pending.Push(child);
        }
    }

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (var parent = operation.Parent; parent is not null; parent = parent.Parent)
            yield return parent;
    }

    public static IOperation WithoutConversions(this IOperation operation)
    {
        while (operation is IConversionOperation { OperatorMethod: null } conversion)
            operation = conversion.Operand;
        return operation;
    }

    /// <summary>The variable or member that the operation names.</summary>
    public static ISymbol? Referenced(this IOperation operation) => operation switch
    {
        ILocalReferenceOperation use => use.Local,
        IParameterReferenceOperation use => use.Parameter,
        IMemberReferenceOperation use => use.Member,
        _ => null,
    };

    /// <summary>The operation that gets this one's value, past any conversions.</summary>
    public static IOperation? Consumer(this IOperation operation) =>
        operation.Ancestors().FirstOrDefault(parent => parent is not (IConversionOperation or IDelegateCreationOperation));

    /// <summary>Whether anything uses the operation's value.</summary>
    public static bool IsConsumed(this IOperation operation) =>
        operation.Type is { SpecialType: not SpecialType.System_Void }
        && operation.Consumer() is var consumer
        && (consumer is IConditionalAccessOperation
            ? consumer.IsConsumed()
            : consumer is not (null or IExpressionStatementOperation or ISimpleAssignmentOperation { Target: IDiscardOperation }));

    public static bool IsEqualityTest(this IOperation operation) =>
        operation is IBinaryOperation { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals };

    public static bool IsConstant(this IOperation operation) =>
        operation.WithoutConversions() is { ConstantValue.HasValue: true } or IDefaultValueOperation;

    public static bool IsNull(this IOperation operation) =>
        operation.WithoutConversions() is { ConstantValue: { HasValue: true, Value: null } }
            or IDefaultValueOperation { ConstantValue.HasValue: false };

    public static bool Contains(this IOperation operation, SyntaxNode node) =>
        operation.Syntax.Span.Contains(node.Span) && operation.Syntax.SyntaxTree == node.SyntaxTree;

    /// <summary>The innermost lambda, local function or method around the operation.</summary>
    public static IOperation EnclosingFunction(this IOperation operation) => operation.Ancestors()
        .FirstOrDefault(parent => parent is IAnonymousFunctionOperation or ILocalFunctionOperation or { Parent: null }) ?? operation;

    public static IOperation? Condition(this ILoopOperation loop) =>
        (loop as IForLoopOperation)?.Condition ?? (loop as IWhileLoopOperation)?.Condition;

    public static ISymbol? DeclaredByPattern(this IOperation operation) => operation switch
    {
        IDeclarationPatternOperation pattern => pattern.DeclaredSymbol,
        IRecursivePatternOperation pattern => pattern.DeclaredSymbol,
        IListPatternOperation pattern => pattern.DeclaredSymbol,
        _ => null,
    };

    public static bool IsOfPrimaryConstructor(this IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } constructor
        && constructor.DeclaringSyntaxReferences.Any(declaration => declaration.GetSyntax() is TypeDeclarationSyntax);

    /// <summary>The type of the value that a variable or member holds.</summary>
    public static ITypeSymbol? ValueType(this ISymbol symbol) => symbol switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        IEventSymbol @event => @event.Type,
        IParameterSymbol parameter => parameter.Type,
        ILocalSymbol local => local.Type,
        _ => symbol as ITypeSymbol,
    };
}
