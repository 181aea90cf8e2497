using System.Collections.Concurrent;
using System.Reflection;

namespace SafeTasks.Cluster;

/// <summary>The one build of each task assembly that a job runs. Equal fingerprints say nothing about a task's body.</summary>
internal sealed class JobBuilds
{
    private readonly ConcurrentDictionary<Assembly, Guid> _builds = [];

    public bool Allows(TaskDefinition task, Guid build) => _builds.GetValueOrDefault(task.Author.Assembly, build) == build;

    /// <summary>Settles on a build, unless the job has settled on another.</summary>
    public bool TryPin(TaskDefinition task, Guid build) => _builds.GetOrAdd(task.Author.Assembly, build) == build;
}
