using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>
/// Calls a task for a row and pushes the result straight to the next stage, so that a row goes through all the tasks before the
/// next row starts, as in LINQ. No stage is an async method: one whose task has not finished pauses, and is resumed by its pump.
/// </summary>
/// <remarks>
/// <typeparamref name="TWorker"/> is a struct, so each task gets machine code of its own. The JIT then sees that the next stage is
/// always of one type, and inlines the whole chain into the loop in <see cref="PushEach"/>.
/// </remarks>
internal abstract class Stage<TIn, TOut, TWorker> : RowSink<TIn>, IStage
    where TWorker : struct
{
    private readonly Attempt _attempt;
    private readonly ITaskClosure _closure;
    private readonly OpenWorker<TWorker> _open;
    private readonly CancellationTokenSource _cancellation;
    private FusedLoop<TIn>? _fused;
    private long _nextTryAtFusing = RowBatch.MaxCount;
    private bool _isOpen;

    protected Stage(Attempt attempt, ITaskClosure closure, OpenWorker<TWorker> open)
        : base(closure.Definition.Id)
    {
        _attempt = attempt;
        _closure = closure;
        _open = open;
        _cancellation = attempt.Cancellation;
        Entry = closure.Definition.HasResources ? new Gate(this) : this;
    }

    public RowSink Entry { get; }

    public long Done { get; protected set; }

    public virtual long Passed => Done;

    public Task? Awaited { get; private set; }

    public IRowOrigins? Origins { get; set; }

    /// <summary>For a task whose one row is the whole partition, or nothing: the row that a failure names instead.</summary>
    public Func<long?>? RowIndex { get; init; }

    protected static bool IsPlain => typeof(TWorker).IsAssignableTo(typeof(IPlainWorker));

    protected TWorker Worker { get; private set; }

    protected RowSink<TOut> Next { get; private set; } = null!;

    protected CancellationToken CancellationToken => _attempt.CancellationToken;

    public ValueTask PrepareAsync() => Entry == this ? OpenAsync() : default;

    public void Connect(RowSink? next, int? limit = null)
    {
        var sink = RowSink<TOut>.For(next);
        Next = limit is null ? sink : new Limit(this, sink, limit.Value);
    }

    public bool Resume()
    {
        if (Awaited is not { } finished)
            return PassTheRest();

        Awaited = null;
        finished.GetAwaiter().GetResult();
        return Entry is Gate { IsHolding: true } gate ? gate.Release() : Continue(finished);
    }

    public virtual void EndInput()
    {
    }

    public void Fail(Exception exception, bool isAtRow)
    {
        var row = !isAtRow || !_isOpen ? null : RowIndex is null ? Done : RowIndex();
        _attempt.Fail(_closure.Definition, row, exception, row is null ? null : Origins?.Current);
    }

    public virtual ValueTask CloseAsync() => default;

    protected static TResult ResultOf<TResult>(Task finished) => ((Task<TResult>)finished).Result;

    /// <summary>Goes on from where the stage paused for a task, which has now succeeded.</summary>
    protected abstract bool Continue(Task finished);

    /// <summary>Goes on from where a later stage paused, for a stage that gives several rows at a time.</summary>
    protected virtual bool PassTheRest() => true;

    protected sealed override bool PushMany(ReadOnlySpan<TIn> rows, out int taken)
    {
        // A short partition is not worth compiling a loop for, and a chain may allow one only after its first rows.
        if (RuntimeFeature.IsDynamicCodeSupported && _fused is null && Done >= _nextTryAtFusing)
        {
            _fused = Fuse();
            _nextTryAtFusing = Done + RowBatch.MaxCount;
        }

        if (_fused is null)
            return PushEach(rows, out taken);

        _fused.Run(rows, Done, _cancellation);
        taken = rows.Length;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void ThrowIfCancelled() => _cancellation.ThrowIfCancelled();

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected bool PauseFor<TResult>(ValueTask<TResult> call)
    {
        Awaited = call.AsTask();
        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    protected bool PauseFor(ValueTask call)
    {
        Awaited = call.AsTask();
        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool PushEach(ReadOnlySpan<TIn> rows, out int taken)
    {
        var cancellation = _cancellation;
        for (var i = 0; i < rows.Length; i++)
        {
            cancellation.ThrowIfCancelled();
            if (!Push(rows[i]))
            {
                taken = i + 1;
                return false;
            }
        }

        taken = rows.Length;
        return true;
    }

    private async ValueTask OpenAsync()
    {
        Worker = await _open(_closure, _attempt.ResourcesOf(_closure.Definition));
        _isOpen = true;
    }

    /// <summary>Holds the first row while the task's resources are made.</summary>
    private sealed class Gate(Stage<TIn, TOut, TWorker> stage) : RowSink<TIn>(stage.TaskId)
    {
        private TIn? _row;

        public bool IsHolding { get; private set; }

        public override bool Push(TIn row)
        {
            if (stage._isOpen)
                return stage.Push(row);

            _row = row;
            IsHolding = true;
            return stage.PauseFor(stage.OpenAsync());
        }

        public override bool PushBatch(ref RowBatch rows) => stage._isOpen ? stage.PushBatch(ref rows) : base.PushBatch(ref rows);

        public override FusedLoop<TIn>? Fuse() => stage._isOpen ? stage.Fuse() : null;

        public bool Release()
        {
            var row = _row!;
            _row = default;
            IsHolding = false;
            return stage.Push(row);
        }
    }

    private sealed class Limit(IStage stage, RowSink<TOut> next, int count) : RowSink<TOut>(taskId: "")
    {
        public override bool Push(TOut row) => next.Push(row) && stage.Passed < count;
    }
}
