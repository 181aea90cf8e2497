using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks;

public sealed partial class Dataset<T>
{
    /// <summary>Has the workers write a part for each partition, and commits the parts once all have succeeded.</summary>
    /// <param name="action">The job's name in telemetry.</param>
    /// <param name="folder">The caller's folder.</param>
    /// <param name="overwrite">Whether the parts of an earlier job may be replaced.</param>
    /// <param name="extension">Ends each part's name. It has its dot, and is in lower case.</param>
    /// <param name="writeTo">
    /// Makes the task for a staging folder. The task writes its partition to a <see cref="PartFile"/> there, and gives the receipt as
    /// its only row. It must take no <c>[Resource]</c>, or it would not run on an empty partition.
    /// </param>
    /// <param name="emptyPart">The bytes of the only part of a dataset that has no partitions, such as a header.</param>
    /// <param name="cancellationToken">Stops the job, until the commit begins.</param>
    internal Task WritePartsAsync(
        string action,
        string folder,
        bool overwrite,
        string extension,
        Func<string, IMapPartitionsTask<T, string>> writeTo,
        ReadOnlyMemory<byte> emptyPart,
        CancellationToken cancellationToken)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        var fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        return RunAsync(action, WriteAsync, cancellationToken);

        async Task<int> WriteAsync(Job job)
        {
            using var claim = new FolderClaim(fullPath);
            var output = new OutputFolder(claim);
            output.Prepare(overwrite, _pipeline.Source);
            var receipts = await Then(Operator.MapPartitions, writeTo(claim.Staging)).CollectAsync<string>(job);
            job.ThrowIfStopped();
            output.Commit(receipts.Count > 0 ? receipts : [WriteEmptyPart(claim.Staging)], extension);
            return receipts.Count;
        }

        string WriteEmptyPart(string staging)
        {
            using var part = new PartFile(staging);
            part.Stream.Write(emptyPart.Span);
            return part.Complete();
        }
    }
}
