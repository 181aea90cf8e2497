using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Declarations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>What a task returns, where the calling method shows that this leaves the worker as it is.</summary>
/// <param name="Task">The lambda, method group or closure.</param>
/// <param name="Type">The type of its results.</param>
/// <param name="Values">The expressions that it returns.</param>
internal sealed record CrossingResults(IOperation Task, ITypeSymbol Type, IEnumerable<IOperation> Values)
{
    public static CrossingResults? Of(IInvocationOperation call, RowDemands demands, CancellationToken cancellationToken)
    {
        if (call is not { TargetMethod.Name: "Map" or "RunAsync", Type: INamedTypeSymbol { TypeArguments: [var result] } }
            || call.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == "task") is not { Value: var task }
            || (call.TargetMethod.Name == "Map" && !Crosses(call, demands)))
        {
            return null;
        }

        while (task is IConversionOperation or IDelegateCreationOperation)
            task = task.ChildOperations.First();

        var source = CompilationFacts.Of(call.SemanticModel!.Compilation).Source;
        var method = (task as IMethodReferenceOperation)?.Method ?? ClosureType.Of(task.Type)?.Task;
        var bodies = task is IAnonymousFunctionOperation lambda ? [lambda.Body]
            : source.HasBody(method) ? source.BodiesOf(SourceCode.Canonical(method!), cancellationToken)
            : [];
        return new(task, result, bodies.SelectMany(Returned));
    }

    private static bool Crosses(IOperation rows, RowDemands demands) => rows.Parent switch
    {
        IConversionOperation or IArgumentOperation { Parameter.Ordinal: 0 } => Crosses(rows.Parent, demands),
        IInvocationOperation { TargetMethod: { Name: "Filter" } filter } next when filter.IsOperator() => Crosses(next, demands),
        IInvocationOperation { TargetMethod: var action } => action.ContainingAssembly.Name == KnownTypes.RuntimeAssembly
            && action.Name != "AggregateAsync" && demands.Of(action).Any(),
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declared } => UsesOf(declared) is var uses
            && !uses.Exists(use => use.Parent is IAssignmentOperation assignment && assignment.Target == use)
            && uses.Exists(use => Crosses(use, demands)),
        _ => false,
    };

    private static List<ILocalReferenceOperation> UsesOf(IVariableDeclaratorOperation declared)
    {
        IOperation root = declared;
        while (root.Parent is not null)
            root = root.Parent;

        // A use inside the initializer does not compile, and would lead in a circle.
        return
        [
            .. root.Descendants().OfType<ILocalReferenceOperation>()
                .Where(use => use.Local.IsSameAs(declared.Symbol) && use.Syntax.SpanStart >= declared.Syntax.Span.End),
        ];
    }

    private static IEnumerable<IOperation> Returned(IOperation code) => code switch
    {
        IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } value } => Branches(value),
        IAnonymousFunctionOperation or ILocalFunctionOperation => [],
        _ => code.ChildOperations.SelectMany(Returned),
    };

    private static IEnumerable<IOperation> Branches(IOperation value) => value switch
    {
        IConversionOperation { IsImplicit: true, OperatorMethod: null } conversion => Branches(conversion.Operand),
        IConditionalOperation { WhenFalse: { } other } choice => Branches(choice.WhenTrue).Concat(Branches(other)),
        ISwitchExpressionOperation choice => choice.Arms.SelectMany(arm => Branches(arm.Value)),
        _ => [value],
    };
}
