namespace SafeTasks.CompilerServices;

/// <summary>A task with its captures and resources, ready for the rows of one partition attempt.</summary>
public abstract class TaskWorker
{
    /// <summary>The position in its batch of the row being worked on, for a worker that takes batches.</summary>
    public int CurrentRow { get; protected set; }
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
