using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>Decides which workers may run a plan, and explains why none may.</summary>
/// <param name="plan">The plan.</param>
/// <param name="builds">Null if builds may be mixed.</param>
internal sealed class WorkerFilter(TaskPlan plan, JobBuilds? builds)
{
    private readonly Dictionary<TaskDefinition, TaskVersion> _tasks = plan.Stages.Select(stage => stage.Task)
        .Concat(new[] { plan.Input?.Task, plan.Output?.Task }.OfType<TaskDefinition>())
        .Distinct()
        .ToDictionary(task => task, TaskVersion.Of);

    public List<RemoteWorker> Select(IEnumerable<RemoteWorker> silos) => [.. silos.Where(silo => FindObjection(silo) is null)];

    /// <summary>Whether the job must keep to one build, and none of these silos is known to offer the driver's.</summary>
    public bool LacksOwnBuild(IEnumerable<RemoteWorker> silos) =>
        builds is not null && !Select(silos).Exists(silo => _tasks.All(task => silo.Description!.Tasks[task.Key.Id] == task.Value));

    /// <summary>Settles on the driver's own build if a worker has it, and otherwise on the build with the most slots.</summary>
    public void PinBuilds(IEnumerable<RemoteWorker> workers)
    {
        var chosen = workers
            .Select(worker => worker.Description)
            .OfType<WorkerDescription>()
            .GroupBy(worker => string.Join(',', _tasks.Keys.Select(task => worker.Tasks[task.Id].Build)))
            .MaxBy(same => (_tasks.Count(task => same.First().Tasks[task.Key.Id] == task.Value), same.Sum(worker => worker.Slots)));
        foreach (var task in chosen is null ? [] : _tasks.Keys.ToArray())
            builds?.TryPin(task, chosen!.First().Tasks[task.Id].Build);
    }

    public SafeTaskNoWorkerException Explain(WorkerPool pool, TimeSpan? waited)
    {
        var lines = pool.Silos.Select(silo => $"{silo} {FindObjection(silo) ?? DescribeWait(silo)}.").ToList();
        if (pool.MembershipError is { } error)
            lines.Add($"The cluster's membership could not be read: {error.Message}");

        var tasks = string.Join(", ", _tasks.Keys.Select(task => task.Id));
        var headline = waited is { } time
            ? $"No worker for {tasks} was in reach for {time.TotalSeconds:0.#} s."
            : $"No worker can run {tasks}.";
        return new SafeTaskNoWorkerException(string.Join($"{Environment.NewLine}  ", lines.Prepend(headline)));
    }

    private static string DescribeWait(RemoteWorker silo) =>
        silo.IsStuck ? "has every slot held by a task that outlived its cancellation. Restart it" : "has only just answered";

    private string? FindObjection(RemoteWorker silo)
    {
        if (silo.OtherRelease is { } mismatch)
            return mismatch;

        if (silo.IsLeaving)
            return "is shutting down";

        if (!silo.HasAnswered)
            return silo.DescribeError is { } error ? $"does not answer ({error.Message})" : "does not answer as a SafeTasks worker";

        if (silo.Description is not { } worker)
            return "is not a worker: it does not call AddSafeTasksWorker";

        foreach (var (task, version) in _tasks)
        {
            if (!worker.Tasks.TryGetValue(task.Id, out var theirs))
                return $"has not registered a catalog with {task.Id}";

            if (theirs.Fingerprint != version.Fingerprint)
                return $"has a version of {task.Id} whose captures or rows differ from the driver's";

            if (builds?.Allows(task, theirs.Build) == false)
                return $"has another build of {task.Id} than this job began with, and AllowMixedBuilds is off";
        }

        return null;
    }
}
