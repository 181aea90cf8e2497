using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>Runs one of Spark's tasks as an attempt, between Spark's Arrow streams and the partition runner.</summary>
internal sealed class StepRun : IDisposable
{
    private readonly Step _step;
    private readonly AttemptId _id;
    private readonly WorkerHost _host;
    private readonly ReceivedPlan _plan;
    private readonly ArrowStreamReader _input;
    private readonly ArrowOutput _output;
    private long _inputRows;
    private bool _isStuck;

    public StepRun(SparkTask task, WorkerHost host, Stream input, Action<ReadOnlyMemory<byte>> send)
    {
        _step = task.Step;
        _id = task.Id;
        _host = host;
        if (new DirectoryInfo(AppContext.BaseDirectory).Name != _step.App)
            throw new PermanentFailureException(new InvalidOperationException("Another engine has taken over this Spark session."));

        _plan = new ReceivedPlan(PlanMessage.Decode(_step.Plan), AppCatalogs.Find, host);
        _input = new ArrowStreamReader(input, leaveOpen: true);
        _output = new ArrowOutput(_step.Reports, send);
    }

    public async Task<Report> RunAsync()
    {
        foreach (var part in _plan.MissingParts.ToList())
            _plan.Supply(part, await File.ReadAllBytesAsync(Path.Join(AppContext.BaseDirectory, "..", _step.PartFiles[part])));

        var stages = _plan.CreateStages();
        var shuffled = _step.Input is StepInput.Buckets or StepInput.Totals ? Shuffler.For(_plan.Input!) : null;
        var rows = new BatchReader(ReadRows(shuffled).GetEnumerator());
        var result = stages.Length > 0
            ? await new AttemptRequest(_id, stages, rows, Drain).RunOnAsync(_host, _plan.Broadcasts, CancellationToken.None)
            : await PassOnAsync(rows);
        _isStuck = result.StillRunning is not null;
        if (!_isStuck)
            rows.Dispose();

        var report = new Report(_id.Partition, _id.Number, _inputRows, result);
        if (_step.Reports && result.Failure is null)
            _output.WriteReport(report.Encode());

        return report;

        ValueTask Drain(RowPump output) => DrainAsync(output, shuffled);
    }

    public void Dispose()
    {
        if (_isStuck)
            return;

        _plan.Dispose();
        _input.Dispose();
        _output.Dispose();
    }

    /// <summary>For totals that no task follows.</summary>
    private async Task<AttemptResult> PassOnAsync(RowReader rows)
    {
        await DrainAsync(new RowPump(rows), shuffled: null);
        return new AttemptResult(_host.Name, _inputRows, new Dictionary<string, long>(), Failure: null);
    }

    private IEnumerable<RecordBatch> ReadBatches()
    {
        while (_input.ReadNextRecordBatch() is { } batch)
        {
            // Spark sends its rows as one column of structs.
            using (batch)
            {
                var rows = (StructArray)batch.Column(0);
                yield return new RecordBatch(new Schema(((StructType)rows.Data.DataType).Fields, metadata: null), rows.Fields, rows.Length);
            }
        }
    }

    private IEnumerable<RowBatch> ReadRows(Shuffler? shuffled)
    {
        var parcels = ReadBatches().SelectMany(Parcel.AllIn);
        return _step.Input switch
        {
            StepInput.Table => ReadBatches().Select(batch => new RowBatch(new[] { batch })),
            StepInput.Buckets => shuffled!.ReadBuckets(parcels),
            StepInput.Totals => shuffled!.ReadTotals(parcels).Select(Counted),
            _ => parcels.SelectMany(ReadPartition),
        };

        RowBatch Counted(RowBatch rows)
        {
            _inputRows += rows.Count;
            return rows;
        }
    }

    private IEnumerable<RowBatch> ReadPartition(Parcel partition)
    {
        if (partition.Key != _id.Partition)
            throw new PermanentFailureException(new InvalidOperationException("Spark did not keep the partitions that it was sent."));

        _inputRows = partition.Position;
        for (ReadOnlyMemory<byte> rest = partition.Data; !rest.IsEmpty;)
            yield return PacketRows.ReadChunk(ref rest, _plan.Input!);
    }

    private async ValueTask DrainAsync(RowPump rows, Shuffler? shuffled)
    {
        var parcels = new ParcelWriter(_output.Write);
        if (_step.Output == StepOutput.Table)
        {
            rows.Connect(new Sink<RecordBatch>(_output.Write));
            await rows.RunAsync();
        }
        else if (_step.Output == StepOutput.Buckets)
        {
            await Shuffler.For(_plan.Output!).ScatterAsync(rows, _id.Partition, _step.Buckets, parcels);
        }
        else if (_step.Output == StepOutput.Totals)
        {
            await shuffled!.ReturnAsync(rows, parcels);
        }
        else if (_plan.Output is { } format)
        {
            for (var packets = new PacketEncoder(rows, format); await packets.NextAsync() is { } packet;)
            {
                using (packet)
                    parcels.Add(new Parcel(Key: 0, Position: 0, packet.Bytes.ToArray()));
            }
        }
        else
        {
            rows.Connect(sink: null);
            await rows.RunAsync();
        }

        parcels.Flush();
    }

    private sealed class BatchReader(IEnumerator<RowBatch> batches) : RowReader, IDisposable
    {
        public override bool MakesNewRows => true;

        public override ValueTask<RowBatch> ReadAsync() => new(batches.MoveNext() ? batches.Current : default);

        public void Dispose() => batches.Dispose();
    }

    private sealed class Sink<T>(Action<T> take) : RowSink<T>(taskId: "")
    {
        public override bool Push(T row)
        {
            take(row);
            return true;
        }
    }
}
