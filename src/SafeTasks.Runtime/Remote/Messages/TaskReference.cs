using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Remote;

/// <summary>How a plan names a task.</summary>
/// <param name="Id">The task's id.</param>
/// <param name="Fingerprint">The layout of its captures and rows.</param>
/// <param name="Assembly">Whose catalog has the task, for a worker that was not told its catalogs.</param>
internal sealed record TaskReference(string Id, string Fingerprint, string? Assembly = null)
{
    public static TaskReference To(TaskDefinition task)
    {
        var rows = Enum.GetValues<RowRole>().Select(role => ((IRunnableTask)task).GetRowType(role)?.Fingerprint ?? "-");
        return new(task.Id, $"{Convert.ToHexString(task.Fingerprint)}/{string.Join('/', rows)}");
    }

    public static TaskReference Read(MessageReader reader) => new(reader.ReadText(), reader.ReadText(), reader.ReadOptionalText());

    public MessageWriter Write(MessageWriter writer) => writer.Write(Id).Write(Fingerprint).Write(Assembly);

    /// <summary>Null unless the catalog has this version of the task.</summary>
    public TaskDefinition? FindIn(TaskCatalog catalog) =>
        catalog.TryGet(Id, out var task) && To(task).Fingerprint == Fingerprint ? task : null;
}
