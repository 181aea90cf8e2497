using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Files;

/// <summary>The task that writes a partition's lines to a part. It is written as the generator would write it.</summary>
internal sealed class WriteLinesTask() : MapPartitionsDefinition<WriteLinesTask.Closure, string, string>(
    BuiltInTasks.Identify("WriteLines", "object @captures\n  0 Staging: String"))
{
    public static readonly WriteLinesTask Instance = new();

    protected override RowType<string> Input => BuiltInTasks.Text;

    protected override RowType<string> Output => BuiltInTasks.Text;

    protected override void Write(ref WireWriter writer, Closure closure, WriteContext context)
    {
        writer.WriteArrayHeader(1);
        Formatters.String.Write(ref writer, closure.Staging, context);
    }

    protected override Closure Read(ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, 1);
        var staging = Formatters.String.Read(ref reader, context) ?? throw context.Corrupt();
        context.Leave();
        return new Closure(staging);
    }

    protected override ValueTask<MapPartitionsWorker<string, string>> OpenAsync(Closure closure, ResourceOwner resources) =>
        new(new Worker(closure.Staging));

    internal sealed record Closure(string Staging) : IMapPartitionsTask<string, string>
    {
        public TaskDefinition Definition => Instance;
    }

    private sealed class Worker(string staging) : MapPartitionsWorker<string, string>
    {
        public override async ValueTask<RowSequence<string>> RunAsync(IPartitionRows<string> rows)
        {
            using var part = new PartFile(staging);
            var writer = new LineWriter(part.Stream);
            await foreach (var line in rows.AsAsyncEnumerable())
                writer.Write(line);

            writer.Flush();
            return new RowSequence<string>([part.Complete()]);
        }
    }
}
