using System.Security.Cryptography;

namespace SafeTasks.Engine.Files;

/// <summary>
/// What one attempt writes, on a worker. No other attempt has its name, and it becomes a part only if the driver gets its receipt.
/// </summary>
internal sealed class PartFile : IDisposable
{
    private const int BufferBytes = 64 * 1024;

    private readonly FileStream _file;
    private bool _isComplete;

    /// <param name="staging">The folder that the driver gave to the task.</param>
    public PartFile(string staging)
    {
        var path = Path.Join(staging, Part.Prefix + RandomNumberGenerator.GetHexString(32, lowercase: true));
        try
        {
            // The folder is never made here. That the driver's is there shows that both see the same drive.
            _file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, BufferBytes);
        }
        catch (Exception error) when (error is DirectoryNotFoundException or FileNotFoundException)
        {
            var missing = new DirectoryNotFoundException(
                $"The worker does not see the driver's folder '{Path.GetDirectoryName(Path.GetDirectoryName(staging))}'. " +
                "Either it was removed after the job began, or it is not on a drive that they share at this path.");
            throw new PermanentFailureException(missing, anotherWorkerMayHelp: true);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new PermanentFailureException(error, anotherWorkerMayHelp: true);
        }
    }

    /// <summary>Buffered. Leave it open.</summary>
    public Stream Stream => _file;

    /// <summary>Puts the bytes on disk, and returns the receipt, which must be the task's only row.</summary>
    public string Complete()
    {
        var part = new Part(Path.GetFileName(_file.Name), _file.Position);
        _file.Flush(flushToDisk: part.Length > 0);
        _file.Dispose();
        _isComplete = true;
        return part.ToString();
    }

    /// <summary>Gives the space of a failed attempt back for its retry.</summary>
    public void Dispose()
    {
        if (_isComplete)
            return;

        Cleanup.Try(_file.Dispose);
        Cleanup.Try(() => File.Delete(_file.Name));
    }
}
