namespace SafeTasks.Engine;

internal static class Delegates
{
    public static NotSupportedException Refuse() =>
        new("A lambda or method group cannot be sent to a worker (SAFE105). Mark a static method [DistributedTask] and pass its closure.");
}
