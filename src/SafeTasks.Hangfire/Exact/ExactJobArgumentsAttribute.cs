namespace SafeTasks;

/// <summary>
/// Makes the plain Hangfire calls of this assembly deliver their arguments as captures arrive: with private state, comparers and the
/// type behind <see cref="object"/>. A job keeps its method and its JSON, and gets the exact values as a job parameter.
/// </summary>
/// <param name="jobTypes">
/// Types whose public methods are jobs, though this assembly shows no call of them. A server that does not reference the project which
/// enqueues needs this to read the values.
/// </param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class ExactJobArgumentsAttribute(params Type[] jobTypes) : Attribute
{
    /// <summary>The types whose public methods are jobs.</summary>
    public IReadOnlyList<Type> JobTypes { get; } = jobTypes;
}
