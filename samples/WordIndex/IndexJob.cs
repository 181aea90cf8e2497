using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;
using SafeTasks;

namespace WordIndex;

/// <summary>Indexes text files. The job holds a logger, which cannot ship, and none of its tasks can reach it by accident.</summary>
internal sealed partial class IndexJob(ILogger<IndexJob> logger, string database, int minLength)
{
    private static readonly HashSet<string> StopWords =
        ["and", "are", "but", "for", "from", "has", "have", "its", "not", "that", "the", "this", "was", "were", "with", "you"];

    /// <summary>All that goes to the workers. The generator wrote this record from the [Capture] parameters below.</summary>
    public IndexFileClosure Closure { get; } = new(minLength, Broadcast.Of(StopWords), database);

    [DistributedTask]
    public static partial IEnumerable<(string Word, long Count)> IndexFile(
        string path,                                           // one row
        [Capture] int minLength,                               // shipped in the closure
        [Capture] Broadcast<HashSet<string>> stopWords,        // shipped once to each worker
        [Resource(nameof(OpenIndex))] SqliteConnection index)  // opened on the worker, once for each partition
    {
        var (counts, problem) = TextFiles.CountWords(path, word => word.Length >= minLength && !stopWords.Value.Contains(word));
        IndexDatabase.Save(index, path, counts, problem);
        return counts.Select(pair => (pair.Key, pair.Value));
    }

    [DistributedTask]
    public static partial long Add(long a, long b) => a + b;

    public async Task<IReadOnlyList<(string Word, long Count)>> RunAsync(
        SafeTaskEngine engine, IReadOnlyList<string> files, IProgress<JobProgress> progress, CancellationToken cancellationToken)
    {
        IndexDatabase.Create(database);
        return await engine.Parallelize(files, partitions: Math.Clamp(files.Count, 1, 32))
            .FlatMap(Closure)
            .ReduceByKey(new AddClosure())
            .WithProgress(progress)
            .CollectAsync(cancellationToken);
    }

    public void LogProblems()
    {
        foreach (var (path, problem) in IndexDatabase.ReadProblems(database))
            logger.LogWarning("{Path}: {Problem}", Terminal.Printable(path), problem);
    }

    private static SqliteConnection OpenIndex([Capture] string database) => IndexDatabase.Open(database);
}
