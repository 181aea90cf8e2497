using System.ComponentModel;
using Hangfire;
using Hangfire.Common;
using Hangfire.Dashboard;
using Hangfire.Server;

namespace SafeTasks.Hangfire;

/// <summary>
/// The one method that Hangfire calls for every closure. Stored jobs name this type, its assembly, <see cref="RunAsync"/> and that
/// method's parameter types, so none of them can ever change.
/// </summary>
public sealed class SafeTaskJob
{
    private readonly SafeTaskWorker? _worker;

    /// <summary>Makes the job for a custom <see cref="JobActivator"/>. A container calls it by itself.</summary>
    public SafeTaskJob(SafeTaskWorker worker) => _worker = worker ?? throw new ArgumentNullException(nameof(worker));

    /// <summary>Hangfire falls back on this when no worker is registered, and the job then fails with the remedy.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SafeTaskJob()
    {
    }

    /// <summary>Encodes a closure as a job, for any Hangfire API that takes one.</summary>
    /// <param name="closure">The closure of a task without input.</param>
    /// <param name="queue">The job's own queue, if the storage supports that.</param>
    /// <param name="options">Limits on what is written.</param>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    /// <exception cref="InvalidOperationException">The task has job filter attributes, and its catalog is not registered.</exception>
    public static Job From(IJobTask closure, string? queue = null, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(closure);
        KnownTasks.RequireFiltersOf(closure.Definition);
        var stored = new StoredClosure(Convert.ToBase64String(SafeTaskSerializer.Serialize(closure, options)));
        var method = typeof(SafeTaskJob).GetMethod(nameof(RunAsync));
        return new Job(typeof(SafeTaskJob), method, [closure.Definition.Id, stored, null, null], queue);
    }

    /// <summary>Called by Hangfire's server. Any exception, a refusal of newer bytes too, leaves the job to Hangfire's retries.</summary>
    /// <param name="taskId">The task, for the dashboard and for job filters.</param>
    /// <param name="closure">The encoded closure.</param>
    /// <param name="context">Supplied by Hangfire.</param>
    /// <param name="cancellationToken">Cancelled when the server stops, or the job is deleted.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [TaskName]
    public Task RunAsync(string taskId, StoredClosure closure, PerformContext context, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(closure);
        ArgumentNullException.ThrowIfNull(context);
        var worker = _worker ?? throw new InvalidOperationException(
            $"This Hangfire server has no worker for the task '{taskId}'. Call services.AddSafeTaskJobs(catalog) in its host.");
        return worker.RunAsync(closure.Decode(taskId), attempt: context.GetJobParameter<int>("RetryCount") + 1, cancellationToken);
    }

    internal static string? TaskIdOf(Job? job) => job?.Type == typeof(SafeTaskJob) ? job.Args[0] as string : null;

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class TaskNameAttribute() : JobDisplayNameAttribute("{0}")
    {
        public override string Format(DashboardContext context, Job job) => KnownTasks.NameOf(TaskIdOf(job) ?? "");
    }
}
