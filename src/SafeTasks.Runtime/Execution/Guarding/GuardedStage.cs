using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>
/// Takes the place of a task's ordinary stage if its rows are concurrent, tried again or skipped. Rows start as they come, and are
/// settled in that order: counted and passed on, set aside, or made the attempt's failure.
/// </summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "It has no wait handle.")]
internal sealed class GuardedStage<TIn, TOut> : Stage<TIn, TOut, RowCall<TIn, TOut>>, IRowOrigins
{
    // For each row in flight, this many may wait behind a slow one. Those that finished at once, as from a cache, take less room.
    private const int WaitingPerSlot = 8;
    private const int SlowRowWeight = 32;

    private readonly Attempt _attempt;
    private readonly PlanStage _planned;
    private readonly CancellationTokenSource _stop;
    private readonly RowRetrier<TIn, TOut> _retrier;
    private readonly RowCopier<TIn>? _copier;
    private readonly Queue<HeldRow> _held = [];
    private readonly SemaphoreSlim _freeSlots;
    private readonly long _maxWeight;
    private HeldRow? _settling;
    private long _weight;
    private long _settled;
    private long _passed;
    private bool _needsSlot;
    private bool _hasWorkLeft;
    private bool _hasEnded;
    private volatile bool _isFailing;

    public GuardedStage(Attempt attempt, PlanStage planned, ITaskClosure closure, OpenWorker<RowCall<TIn, TOut>> open)
        : this(attempt, planned, closure, open, CancellationTokenSource.CreateLinkedTokenSource(attempt.CancellationToken))
    {
    }

    // The task gets a token of its own, so that rows can be stopped once another has failed.
    private GuardedStage(
        Attempt attempt, PlanStage planned, ITaskClosure closure, OpenWorker<RowCall<TIn, TOut>> open, CancellationTokenSource stop)
        : base(attempt, closure, (captures, resources) => open(captures, resources.With(stop.Token)))
    {
        var concurrency = planned.Task.Concurrency;
        var copier = RowCopier<TIn>.For(RowFormat.Of(planned.Task, RowRole.Input, attempt.Serializer));
        _attempt = attempt;
        _planned = planned;
        _stop = stop;
        _retrier = new(attempt, planned.Task, copier, stop.Token);

        // The task before this one may refill its row as soon as it is called again.
        _copier = concurrency > 1 ? copier : null;
        _freeSlots = new(concurrency - 1);
        _maxWeight = concurrency > 1 ? (long)concurrency * (WaitingPerSlot + 1) * SlowRowWeight : 1;
    }

    public override long Passed => _passed;

    /// <summary>What must be let go of once no row is in flight.</summary>
    public IAsyncDisposable? Leftovers { get; init; }

    /// <summary>The position of the row whose result was last passed on.</summary>
    public long? CurrentRow() => _settled - 1;

    public RowOrigin? Current => _settling is { } row ? row.Origin : Origins?.Current;

    public override bool Push(TIn row)
    {
        SavedRow? saved = null;
        if (_copier is not null)
            (row, saved) = (_copier.Copy(row, out var original), original);

        Done++;
        var call = _retrier.RunAsync(Worker, row, saved);
        if (call.IsCompleted && _held.Count == 0)
        {
            _settling = null;
            return Settle(row, call.Result);
        }

        _needsSlot = !call.IsCompleted;
        var held = new HeldRow(row, WatchAsync(call, _needsSlot), Origins?.Current, _needsSlot ? SlowRowWeight : 1);
        _held.Enqueue(held);
        _weight += held.Weight;
        return CatchUp();
    }

    public override void EndInput() => _hasEnded = _hasWorkLeft = true;

    public override async ValueTask CloseAsync()
    {
        if (_held.Count > 0)
            await _stop.CancelAsync().ConfigureAwait(RowPump.Quietly);

        await Task.WhenAll(_held.Select(row => row.Outcome));
        _stop.Dispose();
        await (Leftovers?.DisposeAsync() ?? default);
    }

    protected override bool Continue(Task finished) => CatchUp();

    // Only after a pause of its own, since a stage before this one may have paused too, and a chain has room for one pause.
    protected override bool PassTheRest() => !_hasWorkLeft || CatchUp();

    /// <summary>Settles the rows whose turn it is, and pauses until there is room for another.</summary>
    private bool CatchUp()
    {
        _hasWorkLeft = true;
        while (_held.TryPeek(out var oldest) && oldest.Outcome.IsCompleted)
        {
            _settling = _held.Dequeue();
            _weight -= oldest.Weight;
            if (!Settle(oldest.Row, oldest.Outcome.Result))
                return false;
        }

        if (_held.TryPeek(out var unfinished) && (_hasEnded || _isFailing || _weight >= _maxWeight))
            return PauseFor(new ValueTask(unfinished.Outcome));

        if (_needsSlot)
        {
            _needsSlot = false;
            if (_freeSlots.WaitAsync() is { IsCompleted: false } slot)
                return PauseFor(new ValueTask(slot));
        }

        _hasWorkLeft = false;
        return true;
    }

    private async Task<RowOutcome<TOut>> WatchAsync(ValueTask<RowOutcome<TOut>> call, bool hasSlot)
    {
        var outcome = await call;
        if (outcome.Error is { } error && !(outcome.IsRowsFault && _planned.RuleFor(error) is not null))
            _isFailing = true;

        if (hasSlot)
            _freeSlots.Release();

        return outcome;
    }

    private bool Settle(TIn row, RowOutcome<TOut> outcome)
    {
        var index = _settled++;
        if (outcome.Error is { } error)
        {
            if (outcome.IsRowsFault && _attempt.TrySkip(_planned, index, error, Current, row))
                return true;

            _attempt.Fail(_planned.Task, index, error, Current);
            ExceptionDispatchInfo.Throw(error);
        }

        if (outcome.Counts is { } counts)
            _attempt.Counters.Keep(counts);
        if (!outcome.Result.HasValue)
            return true;

        _passed++;
        return Next.Push(outcome.Result.Value);
    }

    private readonly record struct HeldRow(TIn Row, Task<RowOutcome<TOut>> Outcome, RowOrigin? Origin, int Weight);
}
