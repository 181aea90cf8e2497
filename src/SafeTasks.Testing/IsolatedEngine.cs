using System.Diagnostics.CodeAnalysis;
using SafeTasks.Engine;
using SafeTasks.Isolation;

namespace SafeTasks;

/// <summary>
/// Runs tasks in child processes, in which the app's start-up code has not run. A test then sees what a cluster's worker would:
/// fresh statics, other hash codes, and only what crossed as bytes.
/// </summary>
public sealed class IsolatedEngine : SafeTaskEngine
{
    private readonly WorkerPool _workers;
    private readonly bool _ownsWorkers;

    /// <summary>Makes an engine with the default options. Its first job starts the processes.</summary>
    /// <exception cref="NotSupportedException">The app was trimmed, or compiled with Native AOT.</exception>
    public IsolatedEngine()
        : this(new IsolatedEngineOptions())
    {
    }

    /// <summary>Makes an engine with the given options. Later changes to them have no effect.</summary>
    /// <exception cref="NotSupportedException">The app was trimmed, or compiled with Native AOT.</exception>
    public IsolatedEngine(IsolatedEngineOptions options)
        : this(options ?? throw new ArgumentNullException(nameof(options)), new WorkerPool(options)) => _ownsWorkers = true;

    /// <summary>Makes an engine whose workers outlive it.</summary>
    internal IsolatedEngine(IsolatedEngineOptions options, WorkerPool workers)
        : base(options, "driver", services: null, options.Parallelism)
    {
        _workers = workers;
        Driver.ServicesRemedy = "A ReduceByKey with no task before it runs on the driver. Put a Map first";
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A trimmed app is refused as the engine is made.")]
    internal override ValueTask<IPlanExecutor> StartAsync(Job job, TaskPlan plan) =>
        new(plan.StaysOnDriver ? StartOnDriver(plan, throughBytes: false) : new IsolatedExecutor(plan, _workers));

    // A merge is task code too, so it must neither see the test's statics nor be able to end its process.
    internal override bool MayMergeOnDriver(Job job, TaskDefinition task) => false;

    private protected override async ValueTask StopAsync()
    {
        try
        {
            await base.StopAsync().ConfigureAwait(false);
        }
        finally
        {
            if (_ownsWorkers)
                await _workers.DisposeAsync().ConfigureAwait(false);
        }
    }
}
