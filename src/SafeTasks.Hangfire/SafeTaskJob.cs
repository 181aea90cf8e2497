using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Hangfire;
using Hangfire.Common;
using Hangfire.Server;
using SafeTasks.Jobs;

namespace SafeTasks.Hangfire;

/// <summary>
/// Runs closures for Hangfire. A job names a method of its own task, which comes here. Jobs in the form of versions 0.1 and 0.2 name this
/// type, and <see cref="RunAsync"/> or <see cref="Run"/>. Stored jobs also name these methods' parameter types, so none can ever change.
/// </summary>
[WaitForNewerServer]
[FillCaptures]
[PassResultOn]
[TaskQueue]
public sealed class SafeTaskJob
{
    private const int FormatOfVersion02 = 2;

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

    /// <summary>
    /// Gives tasks' filter attributes to the jobs that versions 0.1 and 0.2 stored. It is among Hangfire's global providers. Add it to
    /// a <c>FilterProvider</c> of your own until no such job is left.
    /// </summary>
    public static IJobFilterProvider FilterProvider => MissingFilters.Instance;

    /// <summary>Encodes a closure as a job, for any Hangfire API that takes one.</summary>
    /// <param name="closure">The closure of a task without input.</param>
    /// <param name="queue">The job's own queue, if the storage supports that.</param>
    /// <param name="options">Limits on what is written, in place of the process's. Its protector applies unless these have one.</param>
    /// <exception cref="SafeTaskSerializationException">A value would not arrive unchanged, or passes a limit.</exception>
    /// <exception cref="ArgumentException">The task's <c>[Queue]</c> gives a name that Hangfire does not accept.</exception>
    public static Job From(IJobTask closure, string? queue = null, SafeTaskSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(closure);
        options = JobSerializer.OptionsFor(options);
        var stored = new StoredClosure(Convert.ToBase64String(SafeTaskSerializer.Serialize(closure, options)));
        var task = KnownTasks.Learn(closure.Definition);

        // A server loads the token as None. Were it null here, a filter would see other arguments there than on the client.
        object?[] arguments = [task.Definition.Id, stored, null, CancellationToken.None];
        var taskQueue = task.CheckedQueueOf(closure, arguments);
        var method = MethodFor(task, options);
        if (!JobMethods.HasFilters(method))
            MissingFilters.Install();

        var isShared = method.DeclaringType == typeof(SafeTaskJob);
        return new Job(method.DeclaringType, method, isShared ? arguments : [.. arguments, taskQueue], queue);
    }

    /// <summary>Called for every job in the form of version 0.1, and in that of 0.2 for an async task without a result.</summary>
    /// <param name="taskId">The task, for the dashboard and for job filters.</param>
    /// <param name="closure">The encoded closure.</param>
    /// <param name="context">Supplied by Hangfire.</param>
    /// <param name="cancellationToken">Cancelled when the server stops, or the job is deleted.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [TaskName(nameof(SafeTaskJob))]
    [LateResult]
    public async Task RunAsync(string taskId, StoredClosure closure, PerformContext context, CancellationToken cancellationToken)
    {
        if (await StartAsync(taskId, closure, context, cancellationToken) is { } result)
            LateResultAttribute.Offer(context, result);
    }

    /// <summary>
    /// Called for any other job in the form of version 0.2. Hangfire takes a result only from a method that declares one, and keeps
    /// only a synchronous method on the worker's own thread.
    /// </summary>
    /// <inheritdoc cref="RunAsync" path="/param"/>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [TaskName(nameof(SafeTaskJob))]
    public object? Run(string taskId, StoredClosure closure, PerformContext context, CancellationToken cancellationToken) =>
        StartAsync(taskId, closure, context, cancellationToken).GetAwaiter().GetResult();

    /// <summary>
    /// What each task's own method calls. It is static, so that activators and containers need to know only this class, and synchronous,
    /// since the job's scope can be found only on the worker's own thread. The queue is there for <see cref="TaskQueueAttribute"/>.
    /// </summary>
    [SuppressMessage("Design", "CA1068", Justification = "Filters know the first four arguments by their positions.")]
    internal static object? Perform(
        string taskId, StoredClosure closure, PerformContext context, CancellationToken cancellationToken, string? queue)
    {
        var job = JobActivatorScope.Current is { } scope ? (SafeTaskJob?)scope.Resolve(typeof(SafeTaskJob)) : new SafeTaskJob();
        return job is null
            ? throw new InvalidOperationException($"The server's JobActivator gave null for {typeof(SafeTaskJob)}.")
            : job.Run(taskId, closure, context, cancellationToken);
    }

    internal static StoredClosure ClosureOf(Job job) => (StoredClosure)job.Args[1];

    internal static string? QueueOf(Job job) => job.Args.ElementAtOrDefault(4) as string;

    private static MethodInfo MethodFor(KnownTask task, SafeTaskSerializerOptions options)
    {
        if (options.MaxFormat > FormatOfVersion02 && JobMethods.CanMake(task.Definition.Id))
            return task.JobMethod;

        // Version 0.1 has only the async method.
        var isAsync = task.IsAsyncWithoutResult || options.MaxFormat < FormatOfVersion02;
        return typeof(SafeTaskJob).GetMethod(isAsync ? nameof(RunAsync) : nameof(Run))!;
    }

    private async Task<object?> StartAsync(
        string taskId, StoredClosure stored, PerformContext context, CancellationToken cancellationToken)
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
            closure = worker.Read(stored.Decode(taskId), JobSerializer.Configured);
        }
        catch (SafeTaskSerializationException refusal) when (refusal.MayNeedNewerBuild)
        {
            WaitForNewerServerAttribute.Request(refusal, context, options.MaxWaitForNewerServer);
            throw;
        }

        var task = KnownTasks.Learn(closure.Definition);
        MissingFilters.Instance.WarnIfUnasked(context.BackgroundJob.Job, task, context.BackgroundJob.Id);
        FilterOrder.WarnIfUpset(context.BackgroundJob.Job);
        task.Parameters.FillCaptures(closure, context);
        var scope = new HangfireJobScope(context, task.Parameters, _activator, services)
        {
            KeepsCulture = options.UseJobCulture,
            HasOnlyActivator = services is null && !worker.HasServices,
        };
        var attempt = context.GetJobParameter<int>("RetryCount", allowStale: true) + 1;
        var result = ExactResult.Typed(await worker.RunAsync(closure, scope, attempt, cancellationToken), task.Definition);
        if (((IJobDefinition)task.Definition).HasResult)
            StoredResults.Keep(result, task.Definition, context);
        return result;
    }
}
