using System.ComponentModel;
using Hangfire;
using Hangfire.Common;
using Hangfire.Server;

namespace SafeTasks.Hangfire;

/// <summary>
/// What Hangfire calls for every closure. Stored jobs name this type, its assembly, <see cref="RunAsync"/> or <see cref="Run"/>, and
/// that method's parameter types, so none of them can ever change.
/// </summary>
[WaitForNewerServer]
[KeepQueue]
public sealed class SafeTaskJob
{
    // Hangfire keeps its scope in a thread-local, and calls an async job on another thread than the one that constructs it.
    private readonly JobActivatorScope? _activator = JobActivatorScope.Current;
    private readonly SafeTaskWorker? _worker;
    private readonly IServiceProvider? _services;

    /// <summary>Called by a container, with the services of the scope that Hangfire opened for the job.</summary>
    public SafeTaskJob(SafeTaskWorker worker, IServiceProvider services)
        : this(worker) => _services = services ?? throw new ArgumentNullException(nameof(services));

    /// <summary>Makes the job for a custom <see cref="JobActivator"/>.</summary>
    public SafeTaskJob(SafeTaskWorker worker) => _worker = worker ?? throw new ArgumentNullException(nameof(worker));

    /// <summary>Hangfire falls back on this when no container has a worker. The job then uses that of <c>UseSafeTaskJobs</c>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public SafeTaskJob()
    {
    }

    /// <summary>Encodes a closure as a job, for any Hangfire API that takes one.</summary>
    /// <param name="closure">The closure of a task without input.</param>
    /// <param name="queue">The job's own queue, if the storage supports that.</param>
    /// <param name="options">Limits on what is written.</param>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    public static Job From(IJobTask closure, string? queue = null, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(closure);
        var stored = new StoredClosure(Convert.ToBase64String(SafeTaskSerializer.Serialize(closure, options)));
        var task = KnownTasks.Learn(closure.Definition);
        var method = typeof(SafeTaskJob).GetMethod(task.IsAsyncWithoutResult ? nameof(RunAsync) : nameof(Run));

        // A server loads the token as None. Were it null here, a filter would see other arguments there than on the client.
        return new Job(typeof(SafeTaskJob), method, [closure.Definition.Id, stored, null, CancellationToken.None], queue);
    }

    /// <summary>Called by Hangfire's server for an async task without a result, and for every job that version 0.1 stored.</summary>
    /// <param name="taskId">The task, for the dashboard and for job filters.</param>
    /// <param name="closure">The encoded closure.</param>
    /// <param name="context">Supplied by Hangfire.</param>
    /// <param name="cancellationToken">Cancelled when the server stops, or the job is deleted.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [TaskName]
    [LateResult]
    public async Task RunAsync(string taskId, StoredClosure closure, PerformContext context, CancellationToken cancellationToken)
    {
        if (await StartAsync(taskId, closure, context, cancellationToken) is { } result)
            LateResultAttribute.Offer(context, result);
    }

    /// <summary>
    /// Called by Hangfire's server for any other task. Hangfire takes a result only from a method that declares one, and keeps only
    /// a synchronous method on the worker's own thread.
    /// </summary>
    /// <inheritdoc cref="RunAsync" path="/param"/>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [TaskName]
    public object? Run(string taskId, StoredClosure closure, PerformContext context, CancellationToken cancellationToken) =>
        StartAsync(taskId, closure, context, cancellationToken).GetAwaiter().GetResult();

    internal static string? TaskIdOf(Job? job) => job?.Type == typeof(SafeTaskJob) ? job.Args[0] as string : null;

    internal static byte[] BytesOf(Job job) => (job.Args[1] as StoredClosure)?.Decode(TaskIdOf(job) ?? "") ?? [];

    private Task<object?> StartAsync(string taskId, StoredClosure stored, PerformContext context, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(stored);
        ArgumentNullException.ThrowIfNull(context);
        var worker = _worker ?? GlobalSetup.Worker ?? throw new InvalidOperationException(
            $"This Hangfire server has no worker for the task '{taskId}'. Call services.AddSafeTaskJobs(catalog) in its host, "
            + "or GlobalConfiguration.Configuration.UseSafeTaskJobs(catalog) if it has no service collection.");
        var services = _services ?? HangfireJobScope.TryResolve(_activator, typeof(IServiceProvider)) as IServiceProvider;
        var options = services?.GetService(typeof(SafeTaskJobOptions)) as SafeTaskJobOptions ?? GlobalSetup.Options;
        IJobTask closure;
        try
        {
            closure = worker.Read(stored.Decode(taskId));
        }
        catch (SafeTaskSerializationException refusal) when (refusal.MayNeedNewerBuild)
        {
            WaitForNewerServerAttribute.Request(refusal, context, options.MaxWaitForNewerServer);
            throw;
        }

        var task = KnownTasks.Learn(closure.Definition);
        task.Parameters.FillCaptures(closure, context);
        var scope = new HangfireJobScope(context, task.Parameters, _activator, services)
        {
            KeepsCulture = options.UseJobCulture,
            HasOnlyActivator = services is null && !worker.HasServices,
        };
        var attempt = context.GetJobParameter<int>("RetryCount", allowStale: true) + 1;
        return worker.RunAsync(closure, scope, attempt, cancellationToken);
    }
}
