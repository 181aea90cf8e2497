namespace SafeTasks;

/// <summary>A task together with the values that it captures. The generator writes every implementation.</summary>
public interface ITaskClosure
{
    /// <summary>The task that this closure belongs to.</summary>
    TaskDefinition Definition { get; }
}

/// <summary>A closure whose task is known from its type alone, which lets it be read from bytes.</summary>
/// <typeparam name="TSelf">The closure record.</typeparam>
public interface ITaskClosure<TSelf> : ITaskClosure
    where TSelf : ITaskClosure<TSelf>
{
    /// <summary>The task that closures of this type belong to.</summary>
    static new abstract TaskDefinition Definition { get; }
}
