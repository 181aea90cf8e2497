using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Hangfire;
using Hangfire.Client;
using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests.Parity;

/// <summary>Methods that Hangfire can call as they stand, and that are also tasks.</summary>
internal static partial class Errands
{
    [WorkerLocal]
    public static ConcurrentQueue<string> Log { get; } = new();

    [DistributedTask]
    [Ambient]
    [Queue("urgent")]
    public static int Look([Capture] int number, [Resource] PerformContext context, [Resource] IJobCancellationToken token)
    {
        Log.Enqueue($"{AmbientAttribute.Flowing.Value} {AmbientAttribute.OnThread.Value} {Activity.Current?.OperationName}");
        Log.Enqueue($"job {context.BackgroundJob.Id} {context.Items["item"]} {token == context.CancellationToken}");
        return number + 1;
    }

    [DistributedTask]
    [Ambient]
    public static async Task LookLater()
    {
        await Task.Yield();
        Log.Enqueue($"{AmbientAttribute.Flowing.Value} {Activity.Current?.OperationName}");
    }

    [DistributedTask]
    public static async Task<Sum> Add([Capture] int left, [Capture] int right)
    {
        await Task.Yield();
        return new Sum(left + right);
    }

    [DistributedTask]
    public static void Print([Capture] string label, [Capture, FromResult] Sum? sum) => Log.Enqueue($"{label} {sum?.Total}");

    [DistributedTask]
    public static void Mourn([Resource, FromException] ExceptionInfo? cause) => Log.Enqueue(cause?.Message ?? "no cause");

    [DistributedTask]
    [AutomaticRetry(Attempts = 2, DelaysInSeconds = [0], OnAttemptsExceeded = AttemptsExceededAction.Delete)]
    public static Task Fail()
    {
        Log.Enqueue("failing");
        throw new TimeoutException("Too slow.");
    }

    // What a job that enqueues another may throw. It has already done part of its work, so it must not be taken for newer bytes.
    [DistributedTask]
    [AutomaticRetry(Attempts = 0)]
    public static void ReadUnknownBytes()
    {
        Log.Enqueue("reading");
        SafeTaskSerializer.Deserialize(SafeTaskSerializer.Serialize(new FailClosure()), new TaskCatalog([]));
    }

    [DistributedTask]
    [AutomaticRetry(Attempts = 0)]
    public static void Linger([Capture] bool finishes, CancellationToken cancellationToken)
    {
        Log.Enqueue("started");
        cancellationToken.WaitHandle.WaitOne();
        if (!finishes)
            cancellationToken.ThrowIfCancellationRequested();
    }

    [DistributedTask]
    public static void Format([Capture] double number) => Log.Enqueue(number.ToString(CultureInfo.CurrentCulture));

    [DistributedTask]
    public static Task Serve([Resource] Clerk clerk) => clerk.ServeAsync();
}

internal sealed record Sum(int Total);

/// <summary>A class that nobody registers.</summary>
internal sealed class Clerk(Tenant tenant)
{
    public async Task ServeAsync()
    {
        await Task.Yield();
        Errands.Log.Enqueue($"serving {tenant.Name}");
    }
}

internal sealed class Tenant : IDisposable
{
    public string Name { get; set; } = "nobody";

    public void Dispose() => Errands.Log.Enqueue($"left {Name}");
}

/// <summary>Opens each job's scope for the tenant that the job was made for.</summary>
internal sealed class TenantActivator(IServiceScopeFactory scopes) : JobActivator
{
    public override JobActivatorScope BeginScope(JobActivatorContext context)
    {
        var scope = scopes.CreateScope();
        if (context.GetJobParameter<string?>("tenant") is { } name)
            scope.ServiceProvider.GetRequiredService<Tenant>().Name = name;
        return new Scope(scope);
    }

    private sealed class Scope(IServiceScope scope) : JobActivatorScope
    {
        public override object Resolve(Type type) => ActivatorUtilities.CreateInstance(scope.ServiceProvider, type);

        public override void DisposeScope() => scope.Dispose();
    }
}

/// <summary>Sets up each kind of ambient state that filters use, and notes every call that it gets.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class AmbientAttribute : JobFilterAttribute, IClientFilter, IServerFilter, IElectStateFilter
{
    [WorkerLocal]
    public static readonly AsyncLocal<string?> Flowing = new();

    [WorkerLocal]
    public static readonly ThreadLocal<string?> OnThread = new();

    public void OnCreating(CreatingContext context) => Errands.Log.Enqueue("creating");

    public void OnCreated(CreatedContext context)
    {
    }

    public void OnPerforming(PerformingContext context)
    {
        Flowing.Value = "flowing";
        OnThread.Value = "on-thread";
        context.Items["item"] = "set";
        context.Items["activity"] = new Activity("traced").Start();
    }

    public void OnPerformed(PerformedContext context)
    {
        Flowing.Value = null;
        OnThread.Value = null;
        ((Activity)context.Items["activity"]).Dispose();
        Errands.Log.Enqueue($"result {context.Result}");
    }

    public void OnStateElection(ElectStateContext context) => Errands.Log.Enqueue(context.CandidateState.Name);
}
