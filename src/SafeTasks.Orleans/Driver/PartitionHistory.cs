using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>What the attempts at one partition have done to workers, and whether that is enough to blame the partition.</summary>
internal sealed class PartitionHistory(int maxCrashes)
{
    private readonly List<RemoteWorker> _failedOn = [];
    private readonly List<RemoteWorker> _wentDown = [];
    private int _leftRunning;

    /// <summary>
    /// Whether a worker has gone down under it. Any partition there may have been the cause, so from then on each of them runs
    /// with a worker to itself, where a second crash leaves no doubt.
    /// </summary>
    public bool IsSuspect => _wentDown.Count > 0;

    public int CountFailuresOn(RemoteWorker worker) => _failedOn.Count(each => each == worker);

    /// <summary>Notes a failure. Returns it, or the failure that ends the job if the partition is too harmful to try again.</summary>
    public TaskFailure Record(RemoteSlot slot, AttemptEnd end, TaskFailure failure)
    {
        _failedOn.Add(slot.Worker);

        // Each such attempt costs the cluster a slot for as long as its task runs.
        if (end.IsLeftRunning && failure.Kind == FailureKind.Task && ++_leftRunning >= maxCrashes)
        {
            var reason = $"It is not tried again, since the task did not stop and still holds {_leftRunning} of the cluster's slots.";
            return failure with { Kind = FailureKind.Permanent, Message = $"{failure.Message} {reason}" };
        }

        if (!end.WorkerWentDown)
            return failure;

        _wentDown.Add(slot.Worker);
        var ranAlone = slot.Claim.Alone || slot.Worker.Description!.Slots == 1;
        if (!ranAlone || _wentDown.Count < maxCrashes)
            return failure;

        var workers = $"{_wentDown.Count} worker{(_wentDown.Count == 1 ? "" : "s")}: {string.Join(", ", _wentDown)}";
        return failure with
        {
            Kind = FailureKind.Permanent,
            Message = $"The partition has taken down {workers}. The last died or fell silent while running it alone. " +
                "Look in that worker's output for a stack overflow, a native crash or a lack of memory.",
        };
    }
}
