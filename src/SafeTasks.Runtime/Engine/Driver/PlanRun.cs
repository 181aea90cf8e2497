using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace SafeTasks.Engine;

/// <summary>What the driver does with the output of a plan's partitions.</summary>
internal enum OutputUse
{
    /// <summary>All of it is kept or all of it is small, so workers never wait for the reader.</summary>
    Gather,

    /// <summary>It is merged as it comes, and workers stay only a few partitions ahead.</summary>
    Merge,

    /// <summary>The caller reads it as it comes. Workers stay a few partitions ahead, and large output waits in a file.</summary>
    Stream,
}

/// <summary>Runs a plan on every partition of a source, and gives the output of each in order once it has succeeded.</summary>
internal sealed class PlanRun<T> : IAsyncDisposable
{
    private const int PartitionsAheadPerSlot = 3;

    private readonly Job _job;
    private readonly TaskPlan _plan;
    private readonly OutputUse _use;
    private readonly IPlanExecutor _executor;
    private readonly PartitionRetrier _retrier;
    private readonly CancellationTokenSource _stop;
    private readonly Channel<Task<PartitionOutput<T>?>> _partitions = Channel.CreateUnbounded<Task<PartitionOutput<T>?>>();
    private readonly SemaphoreSlim _taken = new(0);
    private readonly Task _feeding;
    private ExceptionDispatchInfo? _failure;
    private PartitionOutput<T>? _current;

    public PlanRun(Job job, TaskPlan plan, RowSource source, OutputUse use, IPlanExecutor executor)
    {
        (_job, _plan, _use, _executor) = (job, plan, use, executor);
        _retrier = new PartitionRetrier(job, plan, executor);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(job.CancellationToken);
        _feeding = Task.Run(() => FeedAsync(source, _stop.Token));
    }

    public static async ValueTask<PlanRun<T>> StartAsync(Job job, TaskPlan plan, RowSource source, OutputUse use) =>
        new(job, plan, source, use, await job.Engine.StartAsync(job, plan).ConfigureAwait(false));

    /// <summary>The next partition's output, valid until the next call, or null after the last.</summary>
    public async ValueTask<PartitionOutput<T>?> NextAsync()
    {
        _current?.Dispose();
        _current = null;
        if (await _partitions.Reader.WaitToReadAsync().ConfigureAwait(false) && _partitions.Reader.TryRead(out var partition))
        {
            _taken.Release();
            _current = await partition.ConfigureAwait(false);
        }

        _failure?.Throw();
        return _current;
    }

    /// <summary>Stops what is still running, and returns once it has disposed its resources.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _feeding.ConfigureAwait(false);
        _current?.Dispose();
        while (_partitions.Reader.TryRead(out var partition))
            (await partition.ConfigureAwait(false))?.Dispose();

        await _executor.DisposeAsync().ConfigureAwait(false);
        _stop.Dispose();
        _taken.Dispose();
    }

    private async Task FeedAsync(RowSource source, CancellationToken cancellationToken)
    {
        try
        {
            await foreach (var input in source.SplitAsync(_job, _executor.Slots, _plan.Input, cancellationToken))
            {
                while (_use != OutputUse.Gather && _partitions.Reader.Count >= PartitionsAheadPerSlot * Math.Max(1, _executor.Slots))
                    await _taken.WaitAsync(cancellationToken);

                var slot = await _executor.ReserveAsync(failedOn: null, cancellationToken);
                _partitions.Writer.TryWrite(Task.Run(() => RunAsync(input, slot, cancellationToken), CancellationToken.None));
            }
        }
        catch (Exception exception)
        {
            Fail(exception);
        }
        finally
        {
            _partitions.Writer.Complete();
        }
    }

    private async Task<PartitionOutput<T>?> RunAsync(InputPartition input, IAttemptSlot slot, CancellationToken cancellationToken)
    {
        try
        {
            return await _retrier.RunAsync(input, slot, () => new PartitionOutput<T>(_plan, _use == OutputUse.Stream), cancellationToken);
        }
        catch (Exception exception)
        {
            Fail(exception);
            return null;
        }
    }

    /// <summary>The first failure is the job's, and stops the other partitions.</summary>
    private void Fail(Exception exception)
    {
        if (Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null) is null)
            _ = _stop.CancelAsync();
    }
}
