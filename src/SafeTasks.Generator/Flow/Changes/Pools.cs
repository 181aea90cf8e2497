using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>Recognises pools: whoever takes an object out owns it alone, and gets a new one if there is none.</summary>
internal static class Pools
{
    private static readonly HashSet<string> Verbs =
        ["Acquire", "Allocate", "Borrow", "Free", "Get", "Put", "Release", "Rent", "Return", "Take"];

    private static readonly string[] MakerPrefixes = ["Allocate", "Create"];

    public static bool IsLending(Write write, IEnumerable<Write> all, ISymbol code, MethodBody body) =>
        IsMethodOfPool(write, code)
        || TakesOrMakes(write, body)
        || (CountsDown(write) && all.Any(other => other.HasOwnerOf(write) && TakesOrMakes(other, body)));

    // A pool with a limit keeps its own count of what it holds.
    private static bool CountsDown(Write write) =>
        write.Operation is IIncrementOrDecrementOperation { Kind: OperationKind.Decrement }
            or IInvocationOperation { TargetMethod.Name: "Decrement" }
        && !write.Operation.IsConsumed();

    private static bool IsMethodOfPool(Write write, ISymbol code) =>
        code.ContainingType.Name.EndsWith("Pool", StringComparison.Ordinal)
        && Verbs.Contains(code.Name)
        && !write.HandsOutCount
        && write.Target.BelongsTo(code.ContainingType);

    private static bool TakesOrMakes(Write write, MethodBody body)
    {
        if (write.Plain != Change.Remove
            || write.Operation is IInvocationOperation { TargetMethod.Name: "Clear" }
            || write.Target.Type is not { IsValueType: false } lent
            || !lent.CanChange())
        {
            return false;
        }

        // Setting a field to null takes its object only if the method has kept hold of it.
        var name = (write.Operation as IAssignmentOperation)?.Target.Referenced();
        var isKept = name is null || body.Operations.Any(use => name.IsSameAs(use.Referenced()) && IsHandedOn(use));
        return isKept && body.Operations.Any(made => Makes(made, lent) && IsHandedOn(made));
    }

    private static bool IsOfType(IOperation value, ITypeSymbol type) =>
        type.IsSameAs(value.Type) || (value.Parent is IConversionOperation conversion && type.IsSameAs(conversion.Type));

    private static bool Makes(IOperation operation, ITypeSymbol type) => IsOfType(operation, type) && operation switch
    {
        IObjectCreationOperation or IArrayCreationOperation or ITypeParameterObjectCreationOperation
            or ICollectionExpressionOperation => true,
        IInvocationOperation { TargetMethod: var method } => !method.IsInFramework()
            || method.MethodKind == MethodKind.DelegateInvoke
            || MakerPrefixes.Any(prefix => method.Name.StartsWith(prefix, StringComparison.Ordinal)),
        _ => false,
    };

    private static bool IsHandedOn(IOperation value) => value.Consumer() switch
    {
        IReturnOperation or IVariableInitializerOperation or IIsPatternOperation => true,
        IAssignmentOperation store => store.Target is ILocalReferenceOperation or IParameterReferenceOperation,
        (IConditionalOperation or ICoalesceOperation) and var choice => IsHandedOn(choice),
        ISwitchExpressionArmOperation { Parent: { } choice } => IsHandedOn(choice),
        IArgumentOperation { Parent: IObjectCreationOperation lease } => lease.Type!.IsDisposable() && IsHandedOn(lease),
        IInvocationOperation reset => reset.Type.IsSameAs(value.Type) && IsHandedOn(reset),
        _ => false,
    };
}
