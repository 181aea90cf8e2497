using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Changes;

/// <summary>What an assignment or a call to a library tells of its write, when it is looked at alone.</summary>
internal static class WriteOperations
{
    private static readonly HashSet<string> Removers =
    [
        "Clear", "Dequeue", "Pop", "Remove", "RemoveAll", "RemoveAt", "RemoveFirst", "RemoveLast", "RemoveRange", "RemoveWhere", "Take",
        "ReadAsync", "TryDequeue", "TryPop", "TryRead", "TryRemove", "TryTake",
    ];

    private static readonly HashSet<string> Updaters = ["AddOrUpdate", "Decrement", "Increment", "TryUpdate"];

    public static Change ChangeBy(IOperation write) => write switch
    {
        ICompoundAssignmentOperation or IIncrementOrDecrementOperation or IEventAssignmentOperation => Change.Update,
        _ when ValueOf(write) is { } value => value.IsNull() ? Change.Remove : value.IsConstant() ? Change.Mark : Change.Store,
        IInvocationOperation call => ChangeBy(call.TargetMethod),
        IMethodReferenceOperation group => ChangeBy(group.Method),
        _ => Change.Store,
    };

    /// <summary>The value that is stored, if the operation plainly stores one.</summary>
    public static IOperation? ValueOf(IOperation? write) => write switch
    {
        IAssignmentOperation assignment => assignment.Value,
        IInvocationOperation { TargetMethod: var method, Arguments: [_, var value, ..] arguments } when method.IsInFramework() =>
            method.Name switch
            {
                "Exchange" or "CompareExchange" => value.Value,
                "TryUpdate" when arguments is [_, _, var expected] && expected.Value.IsNull() => value.Value,
                "Write" when method.ContainingType.Name == "Volatile" => value.Value,
                "GetOrAdd" when method.IsStatic => arguments[2].Value,
                "GetOrAdd" or "TryAdd" => arguments[^1].Value,
                "AddOrUpdate" when arguments is [_, _, var update] && OnlySets(update.Value, value.Value) => value.Value,
                "Add" when method.ContainingType.Name != "Interlocked" => arguments[^1].Value,
                _ => null,
            },
        _ => null,
    };

    /// <summary>For a call that stores only where nothing is yet, the operands that say where. Otherwise null.</summary>
    public static IOperation[]? TestInside(IInvocationOperation call) => (call.TargetMethod.Name, call.Arguments) switch
    {
        _ when !call.TargetMethod.IsInFramework() => null,
        ("GetOrAdd", [var key, ..]) when call.Instance is { } table => [table, key.Value],
        ("GetOrAdd" or "GetValueRefOrAddDefault", [var table, var key, ..]) => [table.Value, key.Value],
        ("EnsureInitialized", [var field, ..]) => [field.Value],
        ("CompareExchange", [var field, var value, var expected]) when expected.Value.IsNull() && !value.Value.IsNull() => [field.Value],
        _ => null,
    };

    // "(_, _) => value" only sets the entry, and "(_, old) => old" leaves it as it is.
    private static bool OnlySets(IOperation update, IOperation value) =>
        update is IDelegateCreationOperation
        {
            Target: IAnonymousFunctionOperation { Symbol.Parameters: [_, var old], Body.Operations: [IReturnOperation only] },
        }
        && only.ReturnedValue?.WithoutConversions().Referenced() is { } returned
        && (returned.IsSameAs(old) || returned.IsSameAs(value.WithoutConversions().Referenced()));

    private static Change ChangeBy(IMethodSymbol method) => method switch
    {
        _ when method.FrameworkName() is null => Change.Store,
        _ when Removers.Contains(method.Name) => Change.Remove,
        _ when Updaters.Contains(method.Name) || method.ContainingType.Name is "Interlocked" or "Random" => Change.Update,
        { Name: "GetValueRefOrAddDefault" } => Change.Store,
        _ => method.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out) ? Change.Store : Change.Add,
    };
}
