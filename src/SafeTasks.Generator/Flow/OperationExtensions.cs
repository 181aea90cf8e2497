using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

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

    /// <summary>The variable or member that the operation names.</summary>
    public static ISymbol? Referenced(this IOperation operation) => operation switch
    {
        ILocalReferenceOperation use => use.Local,
        IParameterReferenceOperation use => use.Parameter,
        IMemberReferenceOperation use => use.Member,
        _ => null,
    };

    /// <summary>The same, or the method or constructor that it calls.</summary>
    public static ISymbol? Used(this IOperation operation) =>
        (operation as IInvocationOperation)?.TargetMethod ?? (operation as IObjectCreationOperation)?.Constructor ?? operation.Referenced();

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

    public static bool IsAssigned(this IOperation use) => use.Parent switch
    {
        IAssignmentOperation store => store.Target == use,
        ITupleOperation tuple => IsAssigned(tuple),
        var user => user is IIncrementOrDecrementOperation or IEventAssignmentOperation or IMemberInitializerOperation
            or IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out },
    };

    /// <summary>Whether it makes one of the framework's collections with nothing in it.</summary>
    public static bool IsEmptyCollection(this IOperation operation) => operation.WithoutConversions() switch
    {
        ICollectionExpressionOperation { Elements: [] } => true,
        IArrayCreationOperation array => array.DimensionSizes is [{ ConstantValue.Value: 0 }, ..],
        IInvocationOperation { TargetMethod: { Name: nameof(Array.Empty) } method } => method.IsInFramework(),
        IObjectCreationOperation { Initializer: null or { Initializers: [] }, Type: { } type } creation =>
            type.IsInFramework() && IsSequence(type) && !creation.Arguments.Any(argument => IsSequence(argument.Parameter?.Type)),
        _ => false,
    };

    /// <summary>The expression that gave a local its value, if it is assigned nowhere else; otherwise the operation itself.</summary>
    public static IOperation ThroughLocals(this IOperation value)
    {
        // A pattern or an out argument gives a value that is no expression. Each step goes back in the source, so callers can recurse.
        value = value.WithoutConversions();
        return value is ILocalReferenceOperation { Local: { DeclaringSyntaxReferences: [var declaration] } local }
            && declaration.GetSyntax() is VariableDeclaratorSyntax
            && value.ValuesGivenTo(local) is [var only]
            && only.Syntax.Span.End <= value.Syntax.SpanStart
                ? only.ThroughLocals()
                : value;
    }

    /// <summary>What the method around the operation assigns to one of its locals.</summary>
    public static List<IOperation> ValuesGivenTo(this IOperation inScope, ILocalSymbol local) =>
    [
        .. (inScope.Ancestors().LastOrDefault() ?? inScope).Evaluated().Select(operation => operation switch
        {
            IVariableDeclaratorOperation declarator when declarator.Symbol.IsSameAs(local) => declarator.Initializer?.Value,
            IAssignmentOperation assignment when assignment.Target.Referenced().IsSameAs(local) => assignment.Value,
            _ => null,
        }).OfType<IOperation>(),
    ];

    /// <summary>The name that the framework gave to the method that is called, if it did.</summary>
    public static string? FrameworkCall(this IOperation operation) => (operation as IInvocationOperation)?.TargetMethod.FrameworkName();

    public static bool IsCallOn(this IOperation operation, string type) =>
        operation is IInvocationOperation call && call.TargetMethod.ContainingType.Is(type);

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

    private static bool IsSequence(ITypeSymbol? type) => type?.IsOrInherits("System.Collections.IEnumerable") == true;
}
