namespace SafeTasks;

/// <summary>How long a resource lives.</summary>
public enum ResourceScope
{
    /// <summary>One for each partition attempt, disposed after its last output row.</summary>
    Partition,

    /// <summary>One for each worker and set of factory arguments, shared by its threads and disposed with the worker.</summary>
    Worker,
}
