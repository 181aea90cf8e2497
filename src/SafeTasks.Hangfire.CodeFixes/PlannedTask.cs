using Microsoft.CodeAnalysis;

namespace SafeTasks.Hangfire.CodeFixes;

/// <summary>The task that stands for one plain call.</summary>
/// <param name="Owner">The type that the job's method is called on.</param>
/// <param name="Method">The job's method.</param>
/// <param name="Receiver">The parameter that it is called on, or null if it is static.</param>
/// <param name="Arguments">One parameter for each of the method's.</param>
/// <param name="State">Captures that the task sets on the receiver first, with the members that they go to.</param>
/// <param name="Attributes">The filters and display name that Hangfire gave the plain job.</param>
internal sealed record PlannedTask(
    INamedTypeSymbol Owner,
    IMethodSymbol Method,
    TaskParameter? Receiver,
    IReadOnlyList<TaskParameter> Arguments,
    IReadOnlyList<(string Member, TaskParameter Capture)> State,
    IReadOnlyList<JobAttribute> Attributes)
{
    /// <summary>Captures first, then resources, then the token.</summary>
    public IEnumerable<TaskParameter> Parameters => State.Select(state => state.Capture).Prepend(Receiver).Concat(Arguments)
        .OfType<TaskParameter>().Where(parameter => parameter.Role != TaskRole.Null).OrderBy(parameter => parameter.Role);

    public IEnumerable<TaskParameter> Captures => Parameters.Where(parameter => parameter.Role == TaskRole.Capture);

    /// <summary>Every type that the task's declaration names.</summary>
    public IEnumerable<ITypeSymbol> Types =>
    [
        Owner,
        Method.ReturnType,
        .. Method.TypeArguments,
        .. Parameters.Select(parameter => parameter.Type),
        .. Attributes.SelectMany(attribute => attribute.Types),
        .. Parameters.SelectMany(parameter => parameter.Source?.Types ?? []),
    ];
}

internal enum TaskRole
{
    Capture,
    Resource,
    Token,

    /// <summary>No parameter: the call passes null for something that could not ship, and so does the task.</summary>
    Null,
}

internal sealed record TaskParameter(string Name, ITypeSymbol Type, TaskRole Role)
{
    /// <summary>The caller's code for its value, unless the server supplies it.</summary>
    public string? Value { get; init; }

    /// <summary>Its <c>[FromResult]</c> or the like.</summary>
    public JobAttribute? Source { get; init; }
}
