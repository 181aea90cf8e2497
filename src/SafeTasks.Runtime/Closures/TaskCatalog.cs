using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace SafeTasks;

/// <summary>
/// The tasks that a worker may run. The generator writes one for each assembly, as
/// <c>SafeTasks.Generated.{Assembly}Tasks.Catalog</c>.
/// </summary>
[SuppressMessage("Naming", "CA1710:Identifiers should have correct suffix", Justification = "It is known as a catalog.")]
public sealed class TaskCatalog : IReadOnlyCollection<TaskDefinition>
{
    private readonly Dictionary<string, TaskDefinition> _tasks = new(StringComparer.Ordinal);

    /// <summary>Makes a catalog of some tasks, or joins catalogs: <c>new TaskCatalog([.. first, .. second])</c>.</summary>
    /// <exception cref="ArgumentException">Two different tasks have the same id.</exception>
    public TaskCatalog(IEnumerable<TaskDefinition> tasks)
    {
        ArgumentNullException.ThrowIfNull(tasks);
        foreach (var task in tasks)
        {
            if (_tasks.TryAdd(task.Id, task) || _tasks[task.Id] == task)
                continue;

            // Several projects may use a generic task with the same type arguments.
            if (task.Use is { } use && _tasks[task.Id] is { Use: { } other } known && known.GetType() == task.GetType())
            {
                _tasks[task.Id] = use.Outranks(other) ? task : known;
            }
            else
            {
                throw new ArgumentException(
                    $"Tasks {_tasks[task.Id].Name} and {task.Name} both have the id '{task.Id}'. "
                    + "Give one its own with [DistributedTask(\"id\")]"
                    + (task.Use is null ? "." : ", or mark one of two type arguments that have the same name [ShipsAs]."),
                    nameof(tasks));
            }
        }
    }

    /// <inheritdoc/>
    public int Count => _tasks.Count;

    /// <summary>Finds a task by its id.</summary>
    public bool TryGet(string id, [NotNullWhen(true)] out TaskDefinition? task) => _tasks.TryGetValue(id, out task);

    /// <inheritdoc/>
    public IEnumerator<TaskDefinition> GetEnumerator() => _tasks.Values.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
