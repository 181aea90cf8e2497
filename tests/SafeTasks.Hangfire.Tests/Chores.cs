using Hangfire;

namespace SafeTasks.Hangfire.Tests;

internal static partial class Chores
{
    public static TaskCatalog Catalog { get; } =
        new(Generated.SafeTasksHangfireTestsTasks.Catalog.Where(task => !task.Id.StartsWith("unregistered", StringComparison.Ordinal)));

    /// <summary>The stored jobs under Fixtures are closures of this task.</summary>
    [DistributedTask("note")]
    public static string Note([Capture] string text, [Resource] Unit unit)
    {
        unit.Note(text);
        return "noted";
    }

    [DistributedTask]
    [AutomaticRetry(Attempts = 1, DelaysInSeconds = [0])]
    public static void FailWith<T>([Capture] T value, [Resource] Unit unit)
    {
        unit.Note($"{value}");
        throw new TimeoutException("Too slow.");
    }

    [DistributedTask]
    [AutomaticRetry(Attempts = 2, DelaysInSeconds = [0])]
    public static void Fail([Capture] string secret, [Resource] Unit unit, TaskContext context)
    {
        unit.Note($"attempt {context.Attempt}");
        throw new TimeoutException("Too slow.");
    }

    [DistributedTask]
    [DisableConcurrentExecution(timeoutInSeconds: 600)]
    public static Task Linger([Resource] Unit unit, CancellationToken cancellationToken)
    {
        unit.Note("lingering");
        return Task.Delay(Timeout.Infinite, cancellationToken);
    }

    [DistributedTask]
    [Queue("urgent")]
    [DisableConcurrentExecution(timeoutInSeconds: 600)]
    public static void Hurry()
    {
    }

    [DistributedTask("unregistered")]
    [Queue("urgent")]
    public static void Unregistered()
    {
    }

    [DistributedTask]
    public static void Walk([Capture] Node node)
    {
    }

    public class Node
    {
        public int Number { get; set; }
    }

    /// <summary>A subclass that the compiler does not see, as a proxy is.</summary>
    public static Node UnseenNode(int number)
    {
        var node = (Node)Activator.CreateInstance(typeof(OtherNode<>).MakeGenericType(typeof(int)))!;
        node.Number = number;
        return node;
    }

    public sealed class OtherNode<T> : Node;
}
