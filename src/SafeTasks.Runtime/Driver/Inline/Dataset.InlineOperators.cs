using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks;

// The generator intercepts each call to one of these, and passes the closure of the lambda's task to the ordinary operator.
// The priorities put a form that awaits before one that would take the same lambda and not wait for it.
[SuppressMessage("Performance", "CA1822:Mark members as static", Justification = "Interceptors take their place.")]
public sealed partial class Dataset<T>
{
    /// <inheritdoc cref="Map{TOut}(Func{T, TOut})"/>
    [OverloadResolutionPriority(-1)]
    public Dataset<TOut> Map<TOut>(Func<T, CancellationToken, Task<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map{TOut}(Func{T, TOut})"/>
    [OverloadResolutionPriority(-2)]
    public Dataset<TOut> Map<TOut>(Func<T, Task<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map{TOut}(Func{T, TOut})"/>
    [OverloadResolutionPriority(-3)]
    public Dataset<TOut> Map<TOut>(Func<T, ValueTask<TOut>> task) => throw Delegates.Refuse();

    /// <summary>Turns each row into another.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-4)]
    public Dataset<TOut> Map<TOut>(Func<T, TOut> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map{TCaptures, TOut}(TCaptures, Func{T, TCaptures, TOut})"/>
    [OverloadResolutionPriority(-5)]
    public Dataset<TOut> Map<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, CancellationToken, Task<TOut>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Map{TCaptures, TOut}(TCaptures, Func{T, TCaptures, TOut})"/>
    [OverloadResolutionPriority(-6)]
    public Dataset<TOut> Map<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, Task<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Map{TCaptures, TOut}(TCaptures, Func{T, TCaptures, TOut})"/>
    [OverloadResolutionPriority(-7)]
    public Dataset<TOut> Map<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, ValueTask<TOut>> task) => throw Delegates.Refuse();

    /// <summary>Turns each row into another.</summary>
    /// <remarks>An inline task with declared captures: <c>Map(rate, (x, rate) => x * rate)</c>.</remarks>
    [OverloadResolutionPriority(-8)]
    public Dataset<TOut> Map<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, TOut> task) => throw Delegates.Refuse();

    /// <summary>Keeps the rows for which the task returns true.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-1)]
    public Dataset<T> Filter(Func<T, bool> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Filter(Func{T, bool})"/>
    [OverloadResolutionPriority(-2)]
    public Dataset<T> Filter(Func<T, CancellationToken, Task<bool>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Filter(Func{T, bool})"/>
    [OverloadResolutionPriority(-3)]
    public Dataset<T> Filter(Func<T, Task<bool>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Filter(Func{T, bool})"/>
    [OverloadResolutionPriority(-4)]
    public Dataset<T> Filter(Func<T, ValueTask<bool>> task) => throw Delegates.Refuse();

    /// <summary>Keeps the rows for which the task returns true.</summary>
    /// <remarks>An inline task with declared captures: <c>Filter(limit, (x, limit) => x > limit)</c>.</remarks>
    [OverloadResolutionPriority(-5)]
    public Dataset<T> Filter<TCaptures>(TCaptures captures, Func<T, TCaptures, bool> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Filter{TCaptures}(TCaptures, Func{T, TCaptures, bool})"/>
    [OverloadResolutionPriority(-6)]
    public Dataset<T> Filter<TCaptures>(TCaptures captures, Func<T, TCaptures, CancellationToken, Task<bool>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="Filter{TCaptures}(TCaptures, Func{T, TCaptures, bool})"/>
    [OverloadResolutionPriority(-7)]
    public Dataset<T> Filter<TCaptures>(TCaptures captures, Func<T, TCaptures, Task<bool>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="Filter{TCaptures}(TCaptures, Func{T, TCaptures, bool})"/>
    [OverloadResolutionPriority(-8)]
    public Dataset<T> Filter<TCaptures>(TCaptures captures, Func<T, TCaptures, ValueTask<bool>> task) => throw Delegates.Refuse();

    /// <summary>Turns each row into any number of rows.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-1)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, IEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TOut}(Func{T, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-2)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, IAsyncEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TOut}(Func{T, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-3)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, Task<IEnumerable<TOut>>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TOut}(Func{T, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-4)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, Task<TOut[]>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TOut}(Func{T, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-5)]
    public Dataset<TOut> FlatMap<TOut>(Func<T, Task<List<TOut>>> task) => throw Delegates.Refuse();

    /// <summary>Turns each row into any number of rows.</summary>
    /// <remarks>An inline task with declared captures: <c>FlatMap(mark, (line, mark) => line.Split(mark))</c>.</remarks>
    [OverloadResolutionPriority(-6)]
    public Dataset<TOut> FlatMap<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, IEnumerable<TOut>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TCaptures, TOut}(TCaptures, Func{T, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-7)]
    public Dataset<TOut> FlatMap<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, IAsyncEnumerable<TOut>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TCaptures, TOut}(TCaptures, Func{T, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-8)]
    public Dataset<TOut> FlatMap<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, Task<IEnumerable<TOut>>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TCaptures, TOut}(TCaptures, Func{T, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-9)]
    public Dataset<TOut> FlatMap<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, Task<TOut[]>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="FlatMap{TCaptures, TOut}(TCaptures, Func{T, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-10)]
    public Dataset<TOut> FlatMap<TCaptures, TOut>(TCaptures captures, Func<T, TCaptures, Task<List<TOut>>> task) =>
        throw Delegates.Refuse();

    /// <summary>Turns the rows of each partition into any number of rows.</summary>
    /// <remarks>An inline task. It may use its parameters, constants and statics.</remarks>
    [OverloadResolutionPriority(-1)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, IEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TOut}(Func{IEnumerable{T}, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-2)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IAsyncEnumerable<T>, IAsyncEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TOut}(Func{IEnumerable{T}, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-3)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, IAsyncEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TOut}(Func{IEnumerable{T}, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-4)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, Task<IEnumerable<TOut>>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TOut}(Func{IEnumerable{T}, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-5)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, Task<TOut[]>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TOut}(Func{IEnumerable{T}, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-6)]
    public Dataset<TOut> MapPartitions<TOut>(Func<IEnumerable<T>, Task<List<TOut>>> task) => throw Delegates.Refuse();

    /// <summary>Turns the rows of each partition into any number of rows.</summary>
    /// <remarks>An inline task with declared captures: <c>MapPartitions(n, (rows, n) => rows.Take(n))</c>.</remarks>
    [OverloadResolutionPriority(-7)]
    public Dataset<TOut> MapPartitions<TCaptures, TOut>(TCaptures captures, Func<IEnumerable<T>, TCaptures, IEnumerable<TOut>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TCaptures, TOut}(TCaptures, Func{IEnumerable{T}, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-8)]
    public Dataset<TOut> MapPartitions<TCaptures, TOut>(
        TCaptures captures, Func<IAsyncEnumerable<T>, TCaptures, IAsyncEnumerable<TOut>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TCaptures, TOut}(TCaptures, Func{IEnumerable{T}, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-9)]
    public Dataset<TOut> MapPartitions<TCaptures, TOut>(TCaptures captures, Func<IEnumerable<T>, TCaptures, IAsyncEnumerable<TOut>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TCaptures, TOut}(TCaptures, Func{IEnumerable{T}, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-10)]
    public Dataset<TOut> MapPartitions<TCaptures, TOut>(
        TCaptures captures, Func<IEnumerable<T>, TCaptures, Task<IEnumerable<TOut>>> task) => throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TCaptures, TOut}(TCaptures, Func{IEnumerable{T}, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-11)]
    public Dataset<TOut> MapPartitions<TCaptures, TOut>(TCaptures captures, Func<IEnumerable<T>, TCaptures, Task<TOut[]>> task) =>
        throw Delegates.Refuse();

    /// <inheritdoc cref="MapPartitions{TCaptures, TOut}(TCaptures, Func{IEnumerable{T}, TCaptures, IEnumerable{TOut}})"/>
    [OverloadResolutionPriority(-12)]
    public Dataset<TOut> MapPartitions<TCaptures, TOut>(TCaptures captures, Func<IEnumerable<T>, TCaptures, Task<List<TOut>>> task) =>
        throw Delegates.Refuse();
}
