namespace SafeTasks.CompilerServices;

// A worker is a task with its captures and resources. These are implemented by structs, so that the engine's code is compiled
// anew for each task, with the task's body in it. A synchronous task pays nothing for the ValueTask.

/// <summary>Runs a task that returns one result for each row.</summary>
public interface IMapWorker<TIn, TOut>
{
    /// <summary>Calls the task.</summary>
    ValueTask<TOut> RunAsync(TIn row);

    /// <summary>Calls the task of an <see cref="IPlainWorker"/>.</summary>
    TOut Run(TIn row) => throw new NotSupportedException();
}

/// <summary>Runs a task that takes one row and returns nothing.</summary>
public interface IForEachWorker<TIn>
{
    /// <summary>Calls the task.</summary>
    ValueTask RunAsync(TIn row);
}

/// <summary>Runs a task that adds a row to a total.</summary>
public interface IAggregateWorker<TIn, TTotal>
{
    /// <summary>Calls the task.</summary>
    ValueTask<TTotal> RunAsync(TTotal total, TIn row);

    /// <summary>Calls the task of an <see cref="IPlainWorker"/>.</summary>
    TTotal Run(TTotal total, TIn row) => throw new NotSupportedException();
}

/// <summary>Runs a task that combines two values.</summary>
public interface IReduceWorker<T> : IAggregateWorker<T, T>;

/// <summary>
/// Marks a worker whose task is synchronous, and takes and returns values without references. It also implements <c>Run</c>, which
/// is small enough for the JIT to inline a whole chain of.
/// </summary>
public interface IPlainWorker;
