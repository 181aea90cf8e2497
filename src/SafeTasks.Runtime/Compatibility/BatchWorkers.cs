namespace SafeTasks.CompilerServices;

// Version 0.1 generated classes that derive from these, and libraries compiled with it still do.

/// <summary>Runs a task that returns one result for each row.</summary>
public abstract class MapWorker<TIn, TOut> : TaskWorker
{
    /// <summary>Fills <paramref name="results"/>, which is as long as <paramref name="rows"/>.</summary>
    public abstract ValueTask RunAsync(ReadOnlyMemory<TIn> rows, Memory<TOut> results);
}

/// <summary>Runs a task that returns <see cref="bool"/>, which can also choose rows.</summary>
public abstract class FilterWorker<T> : MapWorker<T, bool>
{
    /// <summary>Copies the rows that pass to the start of <paramref name="kept"/>, which has room for all, and counts them.</summary>
    public abstract ValueTask<int> FilterAsync(ReadOnlyMemory<T> rows, Memory<T> kept);
}

/// <summary>Runs a task that takes one row and returns nothing.</summary>
public abstract class ForEachWorker<TIn> : TaskWorker
{
    /// <summary>Runs the task on each row in turn.</summary>
    public abstract ValueTask RunAsync(ReadOnlyMemory<TIn> rows);
}

/// <summary>Runs a task that combines two values.</summary>
public abstract class ReduceWorker<T> : TaskWorker
{
    /// <summary>Combines two values.</summary>
    public abstract ValueTask<T> CombineAsync(T left, T right);

    /// <summary>Combines each row in turn into <paramref name="total"/>.</summary>
    public abstract ValueTask<T> RunAsync(T total, ReadOnlyMemory<T> rows);
}
