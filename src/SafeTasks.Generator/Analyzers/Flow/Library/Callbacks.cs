using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing;
using SafeTasks.Generator.Parsing.Inline;

namespace SafeTasks.Generator.Analyzers.Flow.Library;

/// <summary>The methods that do not call the delegate that they are given before they return.</summary>
internal static class Callbacks
{
    /// <summary>A lambda given to an operator is a task, and no part of the driver's method around it.</summary>
    public static bool RunOnWorkers(IMethodSymbol method) => method.TakesDelegates();

    public static bool RunLater(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.Constructor, ContainingType: var type } =>
            type.Is("System.Threading.Timer") || type.Is("System.Threading.Thread"),
        { Name: "CreateTimer" or "QueueUserWorkItem" or "Register" or "OnChange" } => method.IsInFramework(),
        _ => false,
    };
}
