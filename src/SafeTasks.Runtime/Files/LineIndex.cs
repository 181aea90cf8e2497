namespace SafeTasks.Engine.Files;

/// <summary>
/// How many lines come before some places in a file. The attempts in a process share it, so that it takes one pass over the file to
/// number the lines of all its ranges.
/// </summary>
internal sealed class LineIndex(FileRange whole)
{
    private const int MaxFiles = 64;
    private const int MaxMarks = 4096;
    private const int MinBytesBetweenMarks = 64 * 1024;

    private static readonly List<LineIndex> Recent = [];

    private readonly FileRange _whole = whole;
    private readonly List<(long Offset, long Lines)> _marks = [];

    public static LineIndex Of(FileRange range)
    {
        var whole = range with { Start = 0, End = range.File.Length };
        lock (Recent)
        {
            var index = Recent.Find(index => index._whole == whole) ?? new LineIndex(whole);
            Recent.Remove(index);
            Recent.Insert(0, index);
            if (Recent.Count > MaxFiles)
                Recent.RemoveAt(MaxFiles);

            return index;
        }
    }

    /// <summary>How many lines have ended before an offset of a file that can be cut.</summary>
    public long CountBefore(long offset, TextFile file, LineFinder lines, CancellationToken cancellationToken)
    {
        var step = Math.Max(MinBytesBetweenMarks, _whole.End / MaxMarks);
        (long Offset, long Lines) mark;
        lock (_marks)
        {
            if (_marks.Count == 0)
                _marks.Add((lines.NextLineStart(0), 0));

            while (_marks[^1] is var last && last.Offset + step < offset && lines.NextLineStart(last.Offset + step) is var next)
            {
                cancellationToken.ThrowIfCancellationRequested();
                _marks.Add((next, last.Lines + file.CountEndings(last.Offset, next)));
            }

            mark = _marks[Math.Max(0, _marks.FindLastIndex(mark => mark.Offset <= offset))];
        }

        return mark.Lines + file.CountEndings(mark.Offset, offset);
    }
}
