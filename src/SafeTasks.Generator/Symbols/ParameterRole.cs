using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>Where a parameter of a task or resource factory gets its value.</summary>
internal enum ParameterRole
{
    Input,
    Partition,
    Capture,
    Resource,
    CancellationToken,
    TaskContext,
}

internal static class ParameterRoles
{
    public static ParameterRole GetRole(this IParameterSymbol parameter) => parameter switch
    {
        _ when parameter.HasAttribute(KnownTypes.Capture) => ParameterRole.Capture,
        _ when parameter.HasAttribute(KnownTypes.Resource) && !IsFromEngine(parameter) => ParameterRole.Resource,
        _ when parameter.HasAttribute(KnownTypes.Partition) => ParameterRole.Partition,
        _ when parameter.Type.Is(KnownTypes.CancellationToken) => ParameterRole.CancellationToken,
        _ when parameter.Type.Is(KnownTypes.TaskContext) => ParameterRole.TaskContext,
        _ => ParameterRole.Input,
    };

    public static bool IsInput(this IParameterSymbol parameter) => parameter.GetRole().IsInput();

    public static bool IsInput(this ParameterRole role) => role is ParameterRole.Input or ParameterRole.Partition;

    /// <summary>Whether a resource says <c>Scope = ResourceScope.Worker</c>.</summary>
    public static bool IsWorkerScoped(this IParameterSymbol parameter) =>
        parameter.FindAttribute(KnownTypes.Resource)?.NamedArguments.Any(a => a is { Key: "Scope", Value.Value: 1 }) == true;

    // The engine supplies these itself, so [Resource] changes nothing unless it says where else to get one.
    private static bool IsFromEngine(IParameterSymbol resource) =>
        (resource.Type.Is(KnownTypes.TaskContext) || resource.Type.Is(KnownTypes.CancellationToken))
        && FactoryResolver.GetFactoryName(resource) is null && !resource.HasAttribute(KnownTypes.FromKeyedServices);
}
