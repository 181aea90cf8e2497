using SafeTasks.Engine.Remote;

namespace SafeTasks.Cluster;

/// <summary>Which version of a task a process has: the layout of its captures and rows, and the build of its assembly.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.TaskVersion")]
internal sealed record TaskVersion(string Fingerprint, Guid Build)
{
    public static TaskVersion Of(TaskDefinition task) => new(TaskReference.To(task).Fingerprint, task.Author.Module.ModuleVersionId);
}
