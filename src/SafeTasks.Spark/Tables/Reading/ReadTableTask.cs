using Apache.Arrow;
using SafeTasks.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks.Spark;

/// <summary>The task that turns Arrow batches into rows.</summary>
internal sealed class ReadTableTask<T>(string id, ColumnMap<T> map)
    : FlatMapDefinition<ReadTableTask<T>.Closure, RecordBatch, IEnumerable<T>, T, ReadTableTask<T>.Worker>(
        BuiltInTasks.Identify(id, "ReadTable", "object @captures\n  0 ParsesText: Boolean"))
{
    private const int Members = 1;

    protected override RowType<RecordBatch> Input { get; } = RowType.Unshippable<RecordBatch>("only Spark gives batches.");

    protected override RowType<IEnumerable<T>> Output { get; } = RowType.Unshippable<IEnumerable<T>>("rows cross one by one.");

    protected override RowType<T> Item => map.Rows;

    protected override void Write(ref WireWriter writer, Closure closure, WriteContext context)
    {
        writer.WriteArrayHeader(Members);
        writer.Write(closure.ParsesText);
    }

    protected override Closure Read(ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, Members);
        var parsesText = reader.ReadBoolean();
        context.Leave();
        return new Closure(this, parsesText);
    }

    protected override ValueTask<Worker> OpenAsync(Closure closure, ResourceOwner resources) =>
        new(new Worker(map, closure.ParsesText, resources.Source));

    protected override RowSequence<T> Flatten(IEnumerable<T> result) => new(result);

    internal sealed record Closure(TaskDefinition Definition, bool ParsesText) : ITaskClosure;

    internal readonly struct Worker(ColumnMap<T> map, bool parsesText, SourceRows source) : IMapWorker<RecordBatch, IEnumerable<T>>
    {
        public ValueTask<IEnumerable<T>> RunAsync(RecordBatch row) => new(RowsOf(row));

        private IEnumerable<T> RowsOf(RecordBatch batch)
        {
            var reader = new ArrowReader(map.Columns, batch.Schema.FieldsList, prefix: "", parsesText);
            reader.Load([.. batch.Arrays.Select(array => array.Data)]);
            for (var index = 0; index < batch.Length; index++)
            {
                source.CountRow();
                if (TryRead(reader.At(index), out var row) is { } misfit)
                    source.Reject(misfit);
                else
                    yield return row;
            }
        }

        /// <summary>Returns what is wrong with the row, if anything. The type's own constructor may object too.</summary>
        private Exception? TryRead(ArrowReader reader, out T row)
        {
            row = default!;
            try
            {
                row = map.Read(reader);
                return null;
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                return error;
            }
        }
    }
}
