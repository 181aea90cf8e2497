using System.Runtime.CompilerServices;
using Apache.Arrow;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks.Spark;

/// <summary>The task that turns a partition's rows into Arrow batches. Each is valid until the next, and there is at least one.</summary>
internal sealed class WriteTableTask<T>(string id, ColumnMap<T> map)
    : MapPartitionsDefinition<WriteTableTask<T>.Closure, T, RecordBatch>(BuiltInTasks.Identify(id, "WriteTable", "object @captures"))
{
    private const int BatchBytes = 1024 * 1024;

    protected override RowType<T> Input => map.Rows;

    protected override RowType<RecordBatch> Output { get; } = RowType.Unshippable<RecordBatch>("only Spark takes batches.");

    protected override void Write(ref WireWriter writer, Closure closure, WriteContext context) => writer.WriteArrayHeader(0);

    protected override Closure Read(ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, 0);
        context.Leave();
        return new Closure(this);
    }

    protected override ValueTask<MapPartitionsWorker<T, RecordBatch>> OpenAsync(Closure closure, ResourceOwner resources) =>
        new(new Worker(map));

    internal sealed record Closure(TaskDefinition Definition) : IMapPartitionsTask<T, RecordBatch>;

    private sealed class Worker(ColumnMap<T> map) : MapPartitionsWorker<T, RecordBatch>
    {
        private readonly Schema _schema = new(ColumnTypes.Of(map.Columns).ToArrow(), metadata: null);

        public override ValueTask<RowSequence<RecordBatch>> RunAsync(IPartitionRows<T> rows) =>
            new(new RowSequence<RecordBatch>(BatchesOf(rows.AsEnumerable())));

        private IEnumerable<RecordBatch> BatchesOf(IEnumerable<T> rows)
        {
            var bytes = new StrongBox<long>();
            var writer = new ArrowWriter(map.Columns, _schema.FieldsList, prefix: "", bytes);
            foreach (var row in rows)
            {
                if (bytes.Value >= BatchBytes)
                {
                    yield return Take(writer);
                    bytes.Value = 0;
                }

                Write(writer, row);
            }

            yield return Take(writer);
        }

        private RecordBatch Take(ArrowWriter writer)
        {
            var length = writer.Length;
            return new RecordBatch(_schema, writer.Take().Select(ArrowArrayFactory.BuildArray), length);
        }

        private void Write(ArrowWriter writer, T row)
        {
            try
            {
                if (!map.Columns[0].IsWholeRow)
                    ColumnMap<T>.EnsureFits(row);

                map.Write(writer, row);
            }
            catch (InvalidDataException refusal)
            {
                throw new PermanentFailureException(refusal);
            }
        }
    }
}
