using SafeTasks.Engine;

namespace SafeTasks.Spark;

/// <summary>Runs a plan whose output goes to the driver. Spark gives a query's partitions in order, each ending with its report.</summary>
internal sealed class SparkRun<T> : IPlanRun<T>
{
    private readonly SparkJob _job;
    private readonly TaskPlan _plan;
    private readonly OutputUse _use;
    private readonly PlanLedger _ledger;
    private readonly PacketStore _store = new();
    private readonly IAsyncEnumerator<StepSource> _sources;
    private readonly Queue<InputPartition> _toRunAlone = [];
    private IAsyncEnumerator<PartitionOutput<T>>? _outputs;
    private Queue<InputPartition> _unfinished = [];
    private PartitionOutput<T>? _current;

    public SparkRun(SparkJob job, TaskPlan plan, RowSource source, OutputUse use)
    {
        _job = job;
        _plan = plan;
        _use = use;
        _ledger = new PlanLedger(job.Job, plan, job.Job.Observers);
        _sources = job.OpenAsync(plan, source, job.Job.Observers, use).GetAsyncEnumerator();
    }

    public InputPartition? FailedInput { get; private set; }

    public async ValueTask<PartitionOutput<T>?> NextAsync()
    {
        FailedInput = null;
        while (_outputs is null || !await MoveNextAsync(_outputs))
        {
            await (_outputs?.DisposeAsync() ?? default);
            _outputs = null;
            if (await NextSourceAsync() is not { } source)
                return null;

            _unfinished = new(source.Partitions);
            _outputs = RunAsync(source).GetAsyncEnumerator();
        }

        return _current;
    }

    public async ValueTask DisposeAsync()
    {
        await (_outputs?.DisposeAsync() ?? default);
        await _sources.DisposeAsync();
        await _job.DisposeAsync();
        _current?.Dispose();
    }

    private async ValueTask<StepSource?> NextSourceAsync() =>
        _toRunAlone.TryDequeue(out var partition) ? await new DriverRows(_job, _plan).SendAloneAsync(partition)
        : await _sources.MoveNextAsync() ? _sources.Current
        : null;

    private async ValueTask<bool> MoveNextAsync(IAsyncEnumerator<PartitionOutput<T>> outputs)
    {
        try
        {
            return await outputs.MoveNextAsync();
        }
        catch (Exception error) when (_use == OutputUse.Take && error is SafeTaskFailedException or SafeTaskSerializationException)
        {
            if (_unfinished.Count <= 1)
            {
                FailedInput = _unfinished.FirstOrDefault();
                throw;
            }

            // One failure ends a whole query, though the partitions before it may have all the rows that are wanted.
            foreach (var partition in _unfinished)
                _toRunAlone.Enqueue(partition);

            return false;
        }
    }

    private async IAsyncEnumerable<PartitionOutput<T>> RunAsync(StepSource source)
    {
        var rows = await _job.Steps.ApplyAsync(source, _plan, new StepTarget(StepOutput.Packets) { Reports = true }, _ledger);
        var output = BeginOutput();
        await foreach (var batch in _job.Steps.QueryAsync(rows))
        {
            foreach (var (row, parcel) in Parcel.AllIn(batch).Index())
            {
                if (Report.At(batch, row) is not { } report)
                {
                    Telemetry.CountBytesReceived(parcel.Data.Length);
                    output.AddPacket(new(parcel.Data));
                    continue;
                }

                _unfinished.TryDequeue(out _);
                output.Count = report.Commit(_ledger, source.First.Total);
                yield return output;
                output = BeginOutput();
            }
        }
    }

    private PartitionOutput<T> BeginOutput()
    {
        _current?.Dispose();
        return _current = new PartitionOutput<T>(_plan, _use == OutputUse.Stream ? Keeping.FirstRows : Keeping.Rows, _store);
    }
}
