using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow.Library;

/// <summary>The framework methods that keep a delegate and call it after they have returned.</summary>
internal static class Callbacks
{
    public static bool RunLater(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.Constructor, ContainingType: var type } =>
            type.Is("System.Threading.Timer") || type.Is("System.Threading.Thread"),
        { Name: "CreateTimer" or "QueueUserWorkItem" or "Register" or "OnChange" } => method.IsInFramework(),
        _ => false,
    };
}
