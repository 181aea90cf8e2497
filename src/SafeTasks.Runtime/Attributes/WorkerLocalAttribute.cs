namespace SafeTasks;

/// <summary>Says that each worker is meant to have its own copy of a static, so tasks may read and change it.</summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Event)]
public sealed class WorkerLocalAttribute : Attribute;
