using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>The methods whose work goes on elsewhere, or after they have returned.</summary>
internal static class Callbacks
{
    /// <summary>A lambda given to an operator is a task, and no part of the driver's method around it.</summary>
    public static bool RunOnWorkers(IMethodSymbol method) => method.TakesDelegates();

    /// <summary>An operator, or the constructor of a task's closure.</summary>
    public static bool StartTasks(IMethodSymbol method) => method.MethodKind == MethodKind.Constructor
        ? method.ContainingType.AllInterfaces.Any(contract => contract.Is("SafeTasks.ITaskClosure"))
        : method.IsOperator();

    public static bool RunLater(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.Constructor, ContainingType: var type } =>
            type.Is("System.Threading.Timer") || type.Is("System.Threading.Thread"),
        { Name: "CreateTimer" or "QueueUserWorkItem" or "Register" or "OnChange" } => method.IsInFramework(),
        _ => false,
    };
}
