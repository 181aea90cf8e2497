using Microsoft.Win32.SafeHandles;

namespace SafeTasks.Engine.Files;

/// <summary>A file as the driver found it. Ranges of bytes add up to its lines only if every worker sees this same version.</summary>
internal sealed record ListedFile(string Path, long Length, DateTime Written)
{
    private static readonly TimeSpan OpenPatience = TimeSpan.FromSeconds(10);

    public bool HasGzipName => Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    public static async ValueTask<ListedFile> ListAsync(string path, CancellationToken cancellationToken)
    {
        var link = new FileInfo(path);
        var file = link.LinkTarget is null ? link : new FileInfo(RealPath.Of(path));
        if (!file.Exists)
            throw new FileNotFoundException($"'{path}' has been removed, or is a link that leads to no file.", path);

        if (file.Length == 0 && !await IsEmptyAsync(path, cancellationToken))
        {
            throw new IOException(
                $"'{path}' has no fixed length: it is a pipe or a device, or is being written. " +
                "Read it with Parallelize(File.ReadLines(path)).");
        }

        return new ListedFile(path, file.Length, file.LastWriteTimeUtc);
    }

    /// <summary>Opens it on a worker.</summary>
    public SafeFileHandle Open()
    {
        try
        {
            // Writers are let in and found out afterwards, so that every system behaves alike.
            return File.OpenHandle(Path, share: FileShare.ReadWrite | FileShare.Delete, options: FileOptions.SequentialScan);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException(
                $"The worker has no file '{Path}'. Either it was removed after the job began, or the worker does not see it at this path.",
                Path);
        }
    }

    public void ThrowIfChanged(SafeFileHandle handle)
    {
        var length = RandomAccess.GetLength(handle);
        var written = File.GetLastWriteTimeUtc(handle);
        if (length != Length || !IsSameTime(written, Written))
        {
            throw new InvalidDataException(
                $"'{Path}' has changed since the job began, or the worker has another copy of it. The driver saw {Length} bytes " +
                $"written at {Written:O}, and the worker sees {length} bytes written at {written:O}.");
        }
    }

    /// <summary>Archives, container images and some network drives keep only whole seconds.</summary>
    private static bool IsSameTime(DateTime a, DateTime b) => a == b || a == WholeSeconds(b) || WholeSeconds(a) == b;

    private static DateTime WholeSeconds(DateTime time) => time.AddTicks(-(time.Ticks % TimeSpan.TicksPerSecond));

    /// <summary>A pipe or a device has no length either. Opening one can wait for ever, so a thread of its own does that.</summary>
    private static async Task<bool> IsEmptyAsync(string path, CancellationToken cancellationToken)
    {
        var probe = Task.Factory.StartNew(Probe, cancellationToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            return await probe.WaitAsync(OpenPatience, cancellationToken);
        }
        catch (TimeoutException)
        {
            return false;
        }

        bool Probe()
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return stream.CanSeek && stream.ReadByte() < 0;
        }
    }
}
