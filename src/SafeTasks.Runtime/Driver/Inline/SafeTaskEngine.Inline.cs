using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// The generator intercepts each call to one of these, as it does for the operators.
[SuppressMessage("Performance", "CA1822:Mark members as static", Justification = "Interceptors take their place.")]
public abstract partial class SafeTaskEngine
{
    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public Task<TOut> RunAsync<TOut>(Func<CancellationToken, Task<TOut>> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-2)]
    public Task<dynamic> RunAsync(Func<CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-3)]
    public Task<TOut> RunAsync<TOut>(Func<Task<TOut>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-4)]
    public Task RunAsync(Func<Task> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-5)]
    public Task<TOut> RunAsync<TOut>(Func<ValueTask<TOut>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-6)]
    public Task RunAsync(Func<ValueTask> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync(Action, CancellationToken)"/>
    [OverloadResolutionPriority(-7)]
    public Task<TOut> RunAsync<TOut>(Func<TOut> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs a task without input on a worker, with retries.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-8)]
    public Task RunAsync(Action task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="Dataset{T}.Map(Delegate)"/>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-100)]
    public Task<dynamic> RunAsync(Delegate task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();
}
