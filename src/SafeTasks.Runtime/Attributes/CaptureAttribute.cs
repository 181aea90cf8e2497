namespace SafeTasks;

/// <summary>Marks a parameter of a task or resource factory as a value that ships in the closure.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class CaptureAttribute : Attribute;
