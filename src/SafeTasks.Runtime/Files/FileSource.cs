using System.Runtime.CompilerServices;

namespace SafeTasks.Engine.Files;

/// <summary>Lays files end to end, and cuts them into partitions of about equal size without reading them.</summary>
internal sealed class FileSource(IReadOnlyList<string> paths, int? codePage, int? partitions) : RowSource(typeof(FileRange), partitions)
{
    // The most that a failure costs, and that is read ahead of a caller who stops early.
    private const long MaxDefaultBytes = 32 * 1024 * 1024;

    // Low, because a short file may list long jobs.
    private const long MinDefaultBytes = 64;

    // Lines differ in their cost more than sizes show, so each slot gets a few partitions.
    private const int PartitionsPerSlot = 2;

    /// <inheritdoc cref="FileRange.Separator"/>
    public string? Separator { get; init; }

    /// <inheritdoc cref="FileRange.Replacement"/>
    public string? Replacement { get; init; }

    /// <summary>The caller's paths as they are now, and as a worker with another current folder can use them.</summary>
    public static string[] FullPathsOf(IEnumerable<string> paths)
    {
        ArgumentNullException.ThrowIfNull(paths);
        string[] given = [.. paths];
        return given.Length > 0 && !given.Any(string.IsNullOrEmpty)
            ? Array.ConvertAll(given, Path.GetFullPath)
            : throw new ArgumentException("There must be at least one path, and none may be null or empty.", nameof(paths));
    }

    public override IEnumerable<string> FindFiles() => FilePattern.Find(paths);

    public override async IAsyncEnumerable<InputPartition> SplitAsync(
        Job job, int slots, TaskPlan plan, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var (parts, total) = await CutAsync(slots, cancellationToken);
        foreach (var (index, ranges) in parts.Index())
            yield return new InputPartition(index, ranges.Length, total, () => new ArrayRows(new RowBatch(ranges)));
    }

    /// <summary>Lists the files, and gives the ranges of each partition.</summary>
    public async Task<(IEnumerable<FileRange[]> Parts, int Count)> CutAsync(int slots, CancellationToken cancellationToken)
    {
        List<ListedFile> files = [];
        foreach (var file in FindFiles())
        {
            cancellationToken.ThrowIfCancellationRequested();
            files.Add(await ListedFile.ListAsync(file, cancellationToken));
        }

        var bytes = files.Sum(file => file.Length);
        var parts = Cut(files, bytes, Partitions ?? DefaultCount(bytes, slots));
        if (Partitions is null)
            parts = parts.Where(part => part.Length > 0).ToList();

        return (parts, Partitions ?? parts.Count());
    }

    private static int DefaultCount(long bytes, int slots)
    {
        var forSlots = Math.Min((long)Math.Max(1, slots) * PartitionsPerSlot, bytes / MinDefaultBytes);
        return (int)Math.Max(forSlots, (bytes / MaxDefaultBytes) + 1);
    }

    private IEnumerable<FileRange[]> Cut(List<ListedFile> files, long bytes, int count)
    {
        var canCut = codePage is not { } page || TextEncodings.CanCut(TextEncodings.Strict(page), Separator);
        var listing = Random.Shared.NextInt64();

        // An empty file has no lines, even if it is named .gz: that is what GZipStream writes for no text.
        using var next = files.Where(file => file.Length > 0).GetEnumerator();
        ListedFile? file = null;
        var start = 0L;
        var taken = 0L;
        for (var index = 0; index < count; index++)
        {
            List<FileRange> ranges = [];
            var share = (long)((Int128)bytes * (index + 1) / count);
            while (taken < share)
            {
                if (file is null || start == file.Length)
                {
                    next.MoveNext();
                    file = next.Current;
                    start = 0;
                }

                var end = canCut && !file.HasGzipName ? Math.Min(file.Length, start + share - taken) : file.Length;
                ranges.Add(new FileRange(file, start, end, codePage)
                {
                    Separator = Separator,
                    Replacement = Replacement,
                    Listing = listing,
                });
                taken += end - start;
                start = end;
            }

            yield return [.. ranges];
        }
    }
}
