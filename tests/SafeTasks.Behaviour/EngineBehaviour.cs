namespace SafeTasks.Behaviour;

/// <summary>What every engine must do, tried on real generated code. The tests are in the other parts of this class.</summary>
public abstract partial class EngineBehaviour : IAsyncLifetime
{
    public static TaskCatalog Catalog { get; } = new(Generated.SafeTasksBehaviourTasks.Catalog.Where(task => task.Id != ThirdBuild.Id));

    protected SafeTaskEngine Engine { get; private set; }

    /// <summary>The probe that the engine's workers have among their services.</summary>
    protected abstract Probe Probe { get; }

    protected virtual int Workers => 1;

    protected abstract bool SendsRowsAsBytes { get; }

    /// <summary>Whether a task that outlives its cancellation is ended with its process, and so never disposes its resources.</summary>
    protected virtual bool EndsStuckTasks => false;

    /// <summary>Whether the driver hands out the partitions, and so sees each attempt start and stop. On Spark it does not.</summary>
    protected virtual bool DriverSchedules => true;

    public Task InitializeAsync()
    {
        Probe.Reset();
        Engine = CreateEngine(options => options.RetryDelay = TimeSpan.Zero);
        return Task.CompletedTask;
    }

    public async Task DisposeAsync() => await Engine.DisposeAsync();

    /// <summary>Makes an engine that can run at least two partitions at once.</summary>
    protected abstract SafeTaskEngine CreateEngine(Action<SafeTaskEngineOptions> configure);

    private Dataset<int> Numbers(int count, int? partitions = null) => Engine.Parallelize(Enumerable.Range(0, count), partitions);

    /// <summary>Where the driver schedules, a job that has ended has closed its resources. Elsewhere it soon will have.</summary>
    private async Task AssertAllClosedAsync()
    {
        await Probe.UntilAsync(() => DriverSchedules || Probe.Count("open") == Probe.Count("close"));
        Assert.Equal(Probe.Count("open"), Probe.Count("close"));
    }

    private static Task<SafeTaskFailedException> FailsAsync(Task job) => Assert.ThrowsAsync<SafeTaskFailedException>(() => job);

    private sealed class Reports : List<JobProgress>, IProgress<JobProgress>
    {
        public void Report(JobProgress value) => Add(value);
    }
}
