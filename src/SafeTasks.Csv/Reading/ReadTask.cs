using SafeTasks.CompilerServices;
using SafeTasks.Engine;

namespace SafeTasks.Csv;

/// <summary>The task that turns ranges into rows.</summary>
internal sealed class ReadTask<T>(string id, ColumnMap<T> map, LayoutFinder layouts)
    : FlatMapDefinition<ReadingClosure, CsvRange, IEnumerable<T>, T, ReadTask<T>.Worker>(ReadingClosure.Identify(id))
{
    // A worker mostly gets the ranges of a file one after another, and evidence may take a pass over all of it to find.
    private FileConventions? _latest;

    protected override RowType<CsvRange> Input => CsvRange.RowType;

    protected override RowType<IEnumerable<T>> Output { get; } = RowType.Unshippable<IEnumerable<T>>("rows cross one by one.");

    protected override RowType<T> Item => map.Rows;

    protected override void Write(ref WireWriter writer, ReadingClosure closure, WriteContext context) =>
        closure.Write(ref writer, context);

    protected override ReadingClosure Read(ref WireReader reader, ReadContext context) => ReadingClosure.Read(this, ref reader, context);

    protected override ValueTask<Worker> OpenAsync(ReadingClosure closure, ResourceOwner resources) =>
        new(new Worker(this, closure.Options, resources));

    protected override RowSequence<T> Flatten(IEnumerable<T> result) => new(result);

    private IEnumerable<T> Read(CsvRange range, CsvOptions options, ResourceOwner resources)
    {
        using var reader = OpenRange(range, options, resources);
        if (reader is null)
            yield break;

        while (reader.TryRead(out var row))
            yield return row;
    }

    /// <summary>Null if there is nothing to read.</summary>
    private RangeReader<T>? OpenRange(CsvRange range, CsvOptions options, ResourceOwner resources)
    {
        try
        {
            if (range.FirstLine == range.EndLine || layouts.Find(range.Bytes, options) is not { } layout)
                return null;

            var conventions = _latest is { } latest && latest.IsFor(range.Bytes) ? latest : _latest = new(range.Bytes, layout);
            return new RangeReader<T>(range, layout, map, options, conventions, resources);
        }
        catch (Exception error) when (FileFault.IsPermanent(error))
        {
            throw FileFault.Permanent(error);
        }
    }

    internal readonly struct Worker(ReadTask<T> task, CsvOptions options, ResourceOwner resources) : IMapWorker<CsvRange, IEnumerable<T>>
    {
        public ValueTask<IEnumerable<T>> RunAsync(CsvRange row) => new(task.Read(row, options, resources));
    }
}
