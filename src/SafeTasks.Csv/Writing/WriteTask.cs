using SafeTasks.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The task that writes a partition's rows to a part.</summary>
internal sealed class WriteTask<T>(string id, ColumnMap<T> map) : MapPartitionsDefinition<WriteTask<T>.Closure, T, string>(
    BuiltInTasks.Identify(id, "WriteCsv", "object @captures\n  0 Staging: String\n  1 ExactText: Boolean"))
{
    private const int Members = 2;

    protected override RowType<T> Input => map.Rows;

    protected override RowType<string> Output => BuiltInTasks.Text;

    protected override void Write(ref WireWriter writer, Closure closure, WriteContext context)
    {
        writer.WriteArrayHeader(Members);
        Formatters.String.Write(ref writer, closure.Staging, context);
        writer.Write(closure.ExactText);
    }

    protected override Closure Read(ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, Members);
        var staging = Formatters.String.Read(ref reader, context) ?? throw context.Corrupt();
        var exactText = reader.ReadBoolean();
        context.Leave();
        return new Closure(this, staging, exactText);
    }

    protected override ValueTask<MapPartitionsWorker<T, string>> OpenAsync(Closure closure, ResourceOwner resources) =>
        new(new Worker(map, closure));

    internal sealed record Closure(TaskDefinition Definition, string Staging, bool ExactText) : IMapPartitionsTask<T, string>;

    private sealed class Worker(ColumnMap<T> map, Closure closure) : MapPartitionsWorker<T, string>
    {
        private CellWriter? _cells;

        public override async ValueTask<RowSequence<string>> RunAsync(IPartitionRows<T> rows)
        {
            using var part = new PartFile(closure.Staging);
            await foreach (var row in rows.AsAsyncEnumerable())
                Write(row, part.Stream);

            _cells ??= CellWriter.Start(part.Stream, map.Columns, closure.ExactText);
            return new RowSequence<string>([part.Complete()]);
        }

        private void Write(T row, Stream file)
        {
            try
            {
                ColumnMap<T>.EnsureFits(row);
                _cells ??= CellWriter.Start(file, map.ColumnsOf(row), closure.ExactText);
                map.Write(_cells, row);
                _cells.EndRecord();
            }
            catch (InvalidDataException refusal)
            {
                throw new PermanentFailureException(refusal);
            }
        }
    }
}
