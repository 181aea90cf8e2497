using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace SafeTasks.Engine;

/// <summary>Schedules a plan's partitions on an executor, and gives the output of each in order once it has succeeded.</summary>
internal sealed class PlanRun<T> : IPlanRun<T>
{
    private const int PartitionsAheadPerSlot = 3;

    // A partition that waits for a retry holds its rows but no slot, so slots alone do not bound the rows in flight.
    private const int UnfinishedPerSlot = 2;

    // Output that has no formatter cannot wait in a file.
    private const int MaxRowsWaitingInMemory = 1 << 20;

    // Workers may join while nothing here changes.
    private static readonly TimeSpan SlotCheckPeriod = TimeSpan.FromSeconds(1);

    private readonly Job _job;
    private readonly TaskPlan _plan;
    private readonly OutputUse _use;
    private readonly IPlanExecutor _executor;
    private readonly PartitionRetrier _retrier;
    private readonly CancellationTokenSource _stop;
    private readonly Channel<Task<Outcome>> _partitions = Channel.CreateUnbounded<Task<Outcome>>();
    private readonly SemaphoreSlim _changed = new(0);
    private readonly PacketStore _store = new();
    private readonly Task _feeding;
    private ExceptionDispatchInfo? _failure;
    private Outcome? _current;
    private int _started;
    private int _finished;
    private int _read;
    private long _rowsWaiting;
    private volatile Task? _awaitedByReader;

    public PlanRun(Job job, TaskPlan plan, RowSource source, OutputUse use, IPlanExecutor executor)
    {
        _job = job;
        _plan = plan;
        _use = use;
        _executor = executor;
        _retrier = new PartitionRetrier(job, plan, executor);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(job.CancellationToken);
        _feeding = Task.Run(() => FeedAsync(source, _stop.Token));
    }

    public InputPartition? FailedInput => _current?.FailedInput;

    private long Slots => Math.Max(1, _executor.Slots);

    private int Unread => _started - Volatile.Read(ref _read);

    private bool IsFarAhead => Unread > PartitionsAheadPerSlot * Slots;

    private bool MoreOutputCanWait => _plan.Output is not null || Volatile.Read(ref _rowsWaiting) < MaxRowsWaitingInMemory;

    public async ValueTask<PartitionOutput<T>?> NextAsync()
    {
        if (_current is not null)
        {
            Interlocked.Add(ref _rowsWaiting, -(_current.Output?.Count ?? 0));
            _current.Output?.Dispose();
            _current = null;
            Count(ref _read);
        }

        if (await _partitions.Reader.WaitToReadAsync().ConfigureAwait(false) && _partitions.Reader.TryRead(out var partition))
        {
            _awaitedByReader = partition;
            _changed.Release();
            _current = await partition.ConfigureAwait(false);
        }

        (_failure ?? _current?.Failure)?.Throw();
        return _current?.Output;
    }

    /// <summary>Stops what is still running, and returns once it has disposed its resources.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _feeding.ConfigureAwait(false);
        _current?.Output?.Dispose();
        while (_partitions.Reader.TryRead(out var partition))
            (await partition.ConfigureAwait(false)).Output?.Dispose();

        await _executor.DisposeAsync().ConfigureAwait(false);
        _stop.Dispose();
        _changed.Dispose();
    }

    private async Task FeedAsync(RowSource source, CancellationToken cancellationToken)
    {
        try
        {
            await foreach (var input in source.SplitAsync(_job, _executor.Slots, _plan, cancellationToken))
            {
                var slot = await _executor.ReserveAsync(failedOn: null, cancellationToken);
                var keeping = KeepingOfNext();
                _started++;
                _partitions.Writer.TryWrite(Task.Run(() => RunAsync(input, slot, keeping, cancellationToken), CancellationToken.None));
                while (!MayStartAnother(input))
                    await _changed.WaitAsync(SlotCheckPeriod, cancellationToken);
            }
        }
        catch (Exception exception)
        {
            _partitions.Writer.TryWrite(Task.FromResult(Fail(exception, input: null)));
        }
        finally
        {
            _partitions.Writer.Complete();
        }
    }

    private bool MayStartAnother(InputPartition last) => _started - Volatile.Read(ref _finished) < UnfinishedPerSlot * Slots && _use switch
    {
        OutputUse.Merge => !IsFarAhead || (_awaitedByReader is { IsCompleted: false } && MoreOutputCanWait),
        OutputUse.Stream => !IsFarAhead,
        OutputUse.Take when last.EndsBlock => Unread == 0,
        OutputUse.Take => Unread < Math.Min(Slots, 1L + Volatile.Read(ref _read)),
        _ => true,
    };

    private Keeping KeepingOfNext() => _use switch
    {
        OutputUse.Merge => IsFarAhead ? Keeping.Packets : Keeping.AsItComes,
        OutputUse.Stream => Keeping.FirstRows,
        _ => Keeping.Rows,
    };

    private async Task<Outcome> RunAsync(InputPartition input, IAttemptSlot slot, Keeping keeping, CancellationToken cancellationToken)
    {
        try
        {
            var output = await _retrier.RunAsync(input, slot, () => new PartitionOutput<T>(_plan, keeping, _store), cancellationToken);
            Interlocked.Add(ref _rowsWaiting, output.Count);
            return new Outcome(output);
        }
        catch (Exception exception)
        {
            return Fail(exception, input);
        }
        finally
        {
            Count(ref _finished);
        }
    }

    private void Count(ref int partitions)
    {
        Interlocked.Increment(ref partitions);
        _changed.Release();
    }

    /// <summary>If all the output is wanted, the first failure is the job's, and stops the other partitions.</summary>
    private Outcome Fail(Exception exception, InputPartition? input)
    {
        var failure = ExceptionDispatchInfo.Capture(exception);
        if (_use != OutputUse.Take && Interlocked.CompareExchange(ref _failure, failure, null) is null)
            _ = _stop.CancelAsync();

        return new Outcome(Output: null, failure, input);
    }

    private sealed record Outcome(PartitionOutput<T>? Output, ExceptionDispatchInfo? Failure = null, InputPartition? FailedInput = null);
}
