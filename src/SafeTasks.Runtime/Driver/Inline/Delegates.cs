namespace SafeTasks.Engine;

internal static class Delegates
{
    /// <summary>What a call throws if the generator did not intercept it.</summary>
    public static NotSupportedException Refuse() => new(
        "This lambda or method group did not become an inline task, and a delegate cannot be sent to a worker. "
        + "Build with the SafeTasks analyzers on, and SAFE105 says why. "
        + "The call must be written in C#, in a project that runs the SafeTasks generator, and not made through dynamic or a delegate.");
}
