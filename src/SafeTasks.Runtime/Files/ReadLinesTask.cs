using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Files;

/// <summary>The task that turns ranges into lines. It is written as the generator would write it.</summary>
internal sealed class ReadLinesTask()
    : FlatMapDefinition<ReadLinesTask.Closure, FileRange, IEnumerable<string>, string, ReadLinesTask.Worker>(
        BuiltInTasks.Identify("ReadLines", "object @captures"))
{
    public static readonly ReadLinesTask Instance = new();

    protected override RowType<FileRange> Input { get; } = RowType.Of(new FileRangeFormatter(), FileRangeFormatter.Fingerprint);

    protected override RowType<IEnumerable<string>> Output { get; } = RowType.Unshippable<IEnumerable<string>>("lines cross one by one.");

    protected override RowType<string> Item => BuiltInTasks.Text;

    protected override void Write(ref WireWriter writer, Closure closure, WriteContext context) => writer.WriteArrayHeader(0);

    protected override Closure Read(ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, 0);
        context.Leave();
        return new Closure();
    }

    protected override ValueTask<Worker> OpenAsync(Closure closure, ResourceOwner resources) =>
        new(new Worker(resources.Source, resources.CancellationToken));

    protected override RowSequence<string> Flatten(IEnumerable<string> result) => new(result);

    internal sealed class Closure : ITaskClosure
    {
        public TaskDefinition Definition => Instance;
    }

    internal readonly struct Worker(SourceRows source, CancellationToken cancellationToken) : IMapWorker<FileRange, IEnumerable<string>>
    {
        public ValueTask<IEnumerable<string>> RunAsync(FileRange row) => new(new LineCursor(row, source, cancellationToken));
    }
}
