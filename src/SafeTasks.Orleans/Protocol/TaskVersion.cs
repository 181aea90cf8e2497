using SafeTasks.CompilerServices;

namespace SafeTasks.Cluster;

/// <summary>Which version of a task a process has: the layout of its captures and rows, and the build of its assembly.</summary>
[GenerateSerializer, Immutable, Alias("SafeTasks.TaskVersion")]
internal sealed record TaskVersion(string Fingerprint, Guid Build)
{
    public static TaskVersion Of(TaskDefinition task)
    {
        var rows = Enum.GetValues<RowRole>().Select(role => ((IRunnableTask)task).GetRowType(role)?.Fingerprint ?? "-");
        return new($"{Convert.ToHexString(task.Fingerprint)}/{string.Join('/', rows)}", task.Author.Module.ModuleVersionId);
    }
}
