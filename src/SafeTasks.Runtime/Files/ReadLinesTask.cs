using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Files;

/// <summary>The task that turns ranges into lines. Every worker has it, and it is written as the generator would write it.</summary>
internal sealed class ReadLinesTask()
    : FlatMapDefinition<ReadLinesTask.Closure, FileRange, IEnumerable<string>, string, ReadLinesTask.Worker>(Identity)
{
    public static readonly ReadLinesTask Instance = new();

    protected override RowType<FileRange> Input { get; } = RowType.Of(new FileRangeFormatter(), FileRangeFormatter.Fingerprint);

    protected override RowType<IEnumerable<string>> Output { get; } = RowType.Unshippable<IEnumerable<string>>("lines cross one by one.");

    protected override RowType<string> Item { get; } = RowType.Of<string>(Formatters.String!, fingerprint: "String");

    // The fingerprint is that of any closure with no captures.
    private static TaskIdentity Identity =>
        new(id: "SafeTasks.ReadLines", name: "ReadLines", fingerprint: "6F7E202F03D8D88400", shape: "object @captures");

    protected override void Write(ref WireWriter writer, Closure closure, WriteContext context) => writer.WriteArrayHeader(0);

    protected override Closure Read(ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, 0);
        context.Leave();
        return new Closure();
    }

    protected override ValueTask<Worker> OpenAsync(Closure closure, ResourceOwner resources) =>
        new(new Worker(resources.Source));

    protected override RowSequence<string> Flatten(IEnumerable<string> result) => new(result);

    internal sealed class Closure : ITaskClosure
    {
        public TaskDefinition Definition => Instance;
    }

    internal readonly struct Worker(SourceRows source) : IMapWorker<FileRange, IEnumerable<string>>
    {
        public ValueTask<IEnumerable<string>> RunAsync(FileRange row) => new(ReadLines(row));

        /// <summary>Keeps the engine from retrying what would fail again. Other I/O errors may pass, and are retried.</summary>
        private static TResult Guarded<T, TResult>(T source, Func<T, TResult> read)
        {
            try
            {
                return read(source);
            }
            catch (Exception error) when (error is InvalidDataException or FileNotFoundException or UnauthorizedAccessException)
            {
                throw new PermanentFailureException(error, anotherWorkerMayHelp: error is not InvalidDataException);
            }
        }

        private IEnumerable<string> ReadLines(FileRange range)
        {
            using var file = Guarded(range, static range => new TextFile(range));
            using var reader = Guarded(file, static file => new LineReader(file));
            var cursor = new Cursor(range);
            source.Cursor = cursor;
            while (Guarded(reader, static reader => reader.ReadLine()) is { } line)
            {
                cursor.MoveTo(line);
                source.CountRow();
                yield return line;
            }

            source.Cursor = null;
        }
    }

    private sealed class Cursor(FileRange range) : IFileCursor
    {
        private long? _linesBefore;

        public string Path => range.File.Path;

        public long Position { get; private set; }

        public string Text { get; private set; } = "";

        public void MoveTo(string line)
        {
            Text = line;
            Position++;
        }

        public long LineOf(long position) => (_linesBefore ??= CountLinesBefore()) + position;

        private long CountLinesBefore()
        {
            using var file = new TextFile(range);
            return file.CountLinesBeforeRange();
        }
    }
}
