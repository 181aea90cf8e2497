using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// The generator intercepts each call to one of these, and makes a task of each delegate.
public sealed partial class Dataset<T>
{
    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed, Func<TTotal, T, TTotal> add, Func<TTotal, TTotal, TTotal> merge, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-2)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed,
        Func<TTotal, T, TTotal> add,
        Func<TTotal, TTotal, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-3)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed,
        Func<TTotal, T, Task<TTotal>> add,
        Func<TTotal, TTotal, TTotal> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-4)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed,
        Func<TTotal, T, Task<TTotal>> add,
        Func<TTotal, TTotal, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-5)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed, IAggregateTask<T, TTotal> add, Func<TTotal, TTotal, TTotal> merge, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-6)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed,
        IAggregateTask<T, TTotal> add,
        Func<TTotal, TTotal, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-7)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed, Func<TTotal, T, TTotal> add, IReduceTask<TTotal> merge, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="AggregateAsync{TTotal}(TTotal, IAggregateTask{T, TTotal}, IReduceTask{TTotal}, CancellationToken)"/>
    [OverloadResolutionPriority(-8)]
    public Task<TTotal> AggregateAsync<TTotal>(
        TTotal seed, Func<TTotal, T, Task<TTotal>> add, IReduceTask<TTotal> merge, CancellationToken cancellationToken = default) =>
        throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-9)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, TTotal> add,
        Func<TTotal, TTotal, TTotal> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-10)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, TTotal> add,
        Func<TTotal, TTotal, TCaptures, TTotal> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-11)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, TTotal> add,
        Func<TTotal, TTotal, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-12)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, TTotal> add,
        Func<TTotal, TTotal, TCaptures, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-13)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, Task<TTotal>> add,
        Func<TTotal, TTotal, TTotal> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-14)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, Task<TTotal>> add,
        Func<TTotal, TTotal, TCaptures, TTotal> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-15)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, Task<TTotal>> add,
        Func<TTotal, TTotal, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();

    /// <summary>Runs the tasks, adds each partition's rows to a total of its own, and merges the totals in input order.</summary>
    /// <remarks>Inline tasks with declared captures, which <paramref name="merge"/> may take or leave.</remarks>
    [OverloadResolutionPriority(-16)]
    public Task<TTotal> AggregateAsync<TCaptures, TTotal>(
        TCaptures captures,
        TTotal seed,
        Func<TTotal, T, TCaptures, Task<TTotal>> add,
        Func<TTotal, TTotal, TCaptures, Task<TTotal>> merge,
        CancellationToken cancellationToken = default) => throw Delegates.Refuse();
}
