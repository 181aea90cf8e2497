using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

/// <summary>The methods of <see cref="SafeTaskEngine"/> that take captures and then a lambda.</summary>
/// <remarks>They are apart for the same reason as those of <see cref="DatasetBase{T}"/>.</remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
[SuppressMessage("Performance", "CA1822:Mark members as static", Justification = "Interceptors take their place.")]
public abstract partial class SafeTaskEngineBase
{
    private protected SafeTaskEngineBase()
    {
    }

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-9)]
    public Task<TOut> RunAsync<TCaptures, TOut>(
        TCaptures captures, Func<TCaptures, CancellationToken, Task<TOut>> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-10)]
    public Task RunAsync<TCaptures>(
        TCaptures captures, Func<TCaptures, CancellationToken, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-11)]
    public Task<TOut> RunAsync<TCaptures, TOut>(
        TCaptures captures, Func<TCaptures, Task<TOut>> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-12)]
    public Task RunAsync<TCaptures>(TCaptures captures, Func<TCaptures, Task> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-13)]
    public Task<TOut> RunAsync<TCaptures, TOut>(
        TCaptures captures, Func<TCaptures, ValueTask<TOut>> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-14)]
    public Task RunAsync<TCaptures>(TCaptures captures, Func<TCaptures, ValueTask> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="RunAsync{TCaptures}(TCaptures, Action{TCaptures}, CancellationToken)"/>
    [OverloadResolutionPriority(-15)]
    public Task<TOut> RunAsync<TCaptures, TOut>(
        TCaptures captures, Func<TCaptures, TOut> task, CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs a task without input on a worker, with retries.</summary>
    /// <remarks>An inline task with declared captures: <c>RunAsync(path, path => File.Delete(path))</c>.</remarks>
    [OverloadResolutionPriority(-16)]
    public Task RunAsync<TCaptures>(TCaptures captures, Action<TCaptures> task, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();
}
