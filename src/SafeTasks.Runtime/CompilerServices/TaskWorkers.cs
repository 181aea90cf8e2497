namespace SafeTasks.CompilerServices;

/// <summary>A task with its captures and resources, ready for the rows of one partition attempt.</summary>
public abstract class TaskWorker
{
    private static readonly CancellationTokenSource Never = new();

    // The source and not its token, which the compiler would copy to the stack for every row.
    private CancellationTokenSource _cancellation = Never;

    /// <summary>The position in the current batch of the row being worked on, so that a failure can name it.</summary>
    /// <exception cref="OperationCanceledException">The attempt was cancelled, so no further row may start.</exception>
    public int CurrentRow
    {
        get;
        protected set
        {
            if (_cancellation.IsCancellationRequested)
                ThrowCancelled();

            field = value;
        }
    }

    internal void StopWith(CancellationTokenSource cancellation) => _cancellation = cancellation;

    private static void ThrowCancelled() => throw new OperationCanceledException();
}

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

/// <summary>Runs a task that adds a row to a total.</summary>
public abstract class AggregateWorker<TIn, TTotal> : TaskWorker
{
    /// <summary>Calls the task.</summary>
    public abstract ValueTask<TTotal> CombineAsync(TTotal total, TIn row);
}

/// <summary>Runs a task that turns a whole partition into a sequence.</summary>
public abstract class MapPartitionsWorker<TIn, TOut> : TaskWorker
{
    /// <summary>Calls the task. Its result may be lazy, and read <paramref name="rows"/> only as it is enumerated.</summary>
    public abstract ValueTask<RowSequence<TOut>> RunAsync(IPartitionRows<TIn> rows);
}

/// <summary>Runs a task that consumes a whole partition.</summary>
public abstract class ForEachPartitionWorker<TIn> : TaskWorker
{
    /// <summary>Calls the task.</summary>
    public abstract ValueTask RunAsync(IPartitionRows<TIn> rows);
}

/// <summary>Runs a task without input or result.</summary>
public abstract class JobWorker : TaskWorker
{
    /// <summary>Calls the task.</summary>
    public abstract ValueTask RunAsync();
}

/// <summary>Runs a task without input.</summary>
public abstract class JobWorker<TOut> : TaskWorker
{
    /// <summary>Calls the task.</summary>
    public abstract ValueTask<TOut> RunAsync();
}
