using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The task that surveys a range. It is one for each type of rows, whose columns show which separator the file has.</summary>
internal sealed class SurveyTask(string id, LayoutFinder layouts)
    : MapDefinition<ReadingClosure, FileRange, Survey, SurveyTask.Worker>(ReadingClosure.Identify(id))
{
    protected override RowType<FileRange> Input { get; } =
        RowType.Of(new FileRangeFormatter(), FileRangeFormatter.Fingerprint, isImmutable: true);

    protected override RowType<Survey> Output => Survey.RowType;

    protected override void Write(ref WireWriter writer, ReadingClosure closure, WriteContext context) =>
        closure.Write(ref writer, context);

    protected override ReadingClosure Read(ref WireReader reader, ReadContext context) => ReadingClosure.Read(this, ref reader, context);

    protected override ValueTask<Worker> OpenAsync(ReadingClosure closure, ResourceOwner resources) =>
        new(new Worker(layouts, closure.Options, resources.CancellationToken));

    internal readonly struct Worker(LayoutFinder layouts, CsvOptions options, CancellationToken cancellationToken)
        : IMapWorker<FileRange, Survey>
    {
        public ValueTask<Survey> RunAsync(FileRange row)
        {
            try
            {
                return new(layouts.Find(row, options) is { } layout ? Survey.Of(row, layout.Separator, cancellationToken) : default);
            }
            catch (Exception error) when (FileFault.IsPermanent(error))
            {
                throw FileFault.Permanent(error);
            }
        }
    }
}
