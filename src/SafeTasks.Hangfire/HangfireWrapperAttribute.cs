namespace SafeTasks;

/// <summary>
/// Says that the expression lambdas which a method takes, or which any method of a type takes, become Hangfire jobs. It is needed only
/// where the calling project cannot see the code that gives them to Hangfire, as with an interface that a later project implements.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Interface | AttributeTargets.Class, Inherited = false)]
public sealed class HangfireWrapperAttribute : Attribute
{
    /// <summary>Whether the job may be a recurring one. The default is true.</summary>
    public bool MayRecur { get; set; } = true;
}
