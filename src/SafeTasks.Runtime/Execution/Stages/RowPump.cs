namespace SafeTasks.Engine;

/// <summary>Pushes rows through a chain of stages into a sink, and does all the awaiting for them.</summary>
internal sealed class RowPump
{
    public const ConfigureAwaitOptions Quietly = ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext;

    private readonly RowReader _input;
    private readonly IStage[] _stages;
    private readonly int? _limit;
    private readonly CancellationToken _cancellationToken;
    private RowSink _first = null!;
    private RowBatch _rows;
    private Task? _awaited;
    private bool _inputHasEnded;
    private int _endedStages;

    /// <summary>A pump that hands on its input as it is.</summary>
    public RowPump(RowReader input)
        : this(input, [], limit: null, CancellationToken.None)
    {
    }

    /// <summary>A pump that ends once the last stage has given <paramref name="limit"/> rows, if that is set.</summary>
    public RowPump(RowReader input, IStage[] stages, int? limit, CancellationToken cancellationToken)
    {
        _input = input;
        _stages = stages;
        _limit = limit;
        _cancellationToken = cancellationToken;
        for (var i = 1; i < stages.Length; i++)
            stages[i - 1].Connect(stages[i].Entry);
    }

    private enum State
    {
        NeedsRows,
        Awaiting,
        SinkIsFull,
        Ended,
    }

    /// <summary>How many rows the last stage has given.</summary>
    public long Count => _stages[^1].Passed;

    /// <summary>Says where the rows go from now on. Null drops them.</summary>
    public void Connect(RowSink? sink)
    {
        _first = _stages.Length == 0 ? sink ?? RowSink.Nowhere : _stages[0].Entry;
        if (_stages.Length > 0)
            _stages[^1].Connect(sink, _limit);
    }

    /// <summary>Runs until the sink is full, which gives true, or until there are no more rows.</summary>
    public ValueTask<bool> RunAsync()
    {
        var state = Advance();
        return state is State.SinkIsFull or State.Ended ? new(state == State.SinkIsFull) : RunOnAsync(state);
    }

    private async ValueTask<bool> RunOnAsync(State state)
    {
        for (; state is State.NeedsRows or State.Awaiting; state = Advance())
        {
            if (state == State.Awaiting)
                await _awaited!.ConfigureAwait(Quietly);
            else
                await ReadAsync();

            _cancellationToken.ThrowIfCancellationRequested();
        }

        return state == State.SinkIsFull;
    }

    private async ValueTask ReadAsync()
    {
        try
        {
            _rows = await _input.ReadAsync();
        }
        catch (Exception exception) when (_stages.Length > 0)
        {
            _stages[0].Fail(exception, isAtRow: false);
            throw;
        }

        _inputHasEnded = _rows.IsEmpty;
    }

    /// <summary>Does all that can be done without waiting.</summary>
    private State Advance()
    {
        try
        {
            while (ResumeStages() && (_rows.IsEmpty || _first.PushBatch(ref _rows)))
            {
                if (!_inputHasEnded || _endedStages == _stages.Length)
                    return _inputHasEnded ? State.Ended : State.NeedsRows;

                // One by one, since a stage may still hold rows for the next.
                _stages[_endedStages++].EndInput();
            }
        }
        catch (Exception exception) when (_stages.Length > 0)
        {
            // Recorded here, because a partition task further on could catch the exception and carry on with rows missing.
            FindStageAtWork().Fail(exception, isAtRow: true);
            throw;
        }

        foreach (var stage in _stages)
        {
            if (stage.Awaited is { } awaited)
            {
                _awaited = awaited;
                return State.Awaiting;
            }
        }

        return _limit is { } limit && Count >= limit ? State.Ended : State.SinkIsFull;
    }

    // From the last, which has the oldest row.
    private bool ResumeStages()
    {
        for (var i = _stages.Length - 1; i >= 0; i--)
        {
            if (!_stages[i].Resume())
                return false;
        }

        return true;
    }

    /// <summary>The last stage that has been given a row and has not finished with it. The counts say so, so no call is guarded.</summary>
    private IStage FindStageAtWork()
    {
        var i = _stages.Length - 1;
        while (i > 0 && _stages[i].Done == _stages[i - 1].Passed)
            i--;

        return _stages[i];
    }
}
