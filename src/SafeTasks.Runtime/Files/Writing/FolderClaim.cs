using System.Security.Cryptography;

namespace SafeTasks.Engine.Files;

/// <summary>
/// One job's sole use of a folder, and a hidden folder in it for the workers. The folder itself is never renamed or replaced,
/// so it may be a mount point, a link or the current folder.
/// </summary>
internal sealed class FolderClaim : IDisposable
{
    private const string LockName = "lock";
    private const string StagingPrefix = "run-";
    private const int RunIdLength = 12;

    // A stuck attempt may add its file while the folder is being emptied.
    private const int DeleteTries = 3;

    private readonly List<string> _madeFolders = [];
    private readonly string _own;
    private readonly FileStream? _lock;

    public FolderClaim(string folder)
    {
        Folder = folder;
        _own = Path.Join(folder, PartList.OwnFolder);
        Staging = Path.Join(_own, StagingPrefix + RunId);
        if (File.Exists(folder))
            throw new IOException($"'{folder}' is a file, or a link that leads to no folder. A job writes a folder of parts.");

        _madeFolders.Add(_own);
        for (var missing = folder; missing is not null && !Path.Exists(missing); missing = Path.GetDirectoryName(missing))
            _madeFolders.Add(missing);

        try
        {
            MakeHidden(_own);
            _lock = Lock();
            foreach (var abandoned in Directory.GetDirectories(_own, StagingPrefix + new string('?', RunIdLength)))
                Delete(abandoned);

            MakeHidden(Staging);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public string RunId { get; } = RandomNumberGenerator.GetHexString(RunIdLength, lowercase: true);

    public string Staging { get; }

    /// <summary>Whether another path leads to this folder, be it by a link, a second mount or another case.</summary>
    public bool IsAlsoAt(string path) => Directory.Exists(Path.Join(path, PartList.OwnFolder, Path.GetFileName(Staging)));

    /// <summary>Also removes the folders that it made, if they are empty.</summary>
    public void Dispose()
    {
        Delete(Staging);
        _lock?.Dispose();
        foreach (var folder in _madeFolders)
            Cleanup.Try(() => Directory.Delete(folder));
    }

    /// <summary>The system ends the lock with its process, so a driver that died keeps nobody out.</summary>
    private FileStream Lock()
    {
        var path = Path.Join(_own, LockName);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (IsLockedOut(error))
        {
            throw new IOException($"Another job is writing to '{Folder}'. Wait for it to end, or write to another folder.", error);
        }
    }

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK.
    private static bool IsLockedOut(IOException error) =>
        error.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);

    private static void Delete(string staging)
    {
        for (var tries = 0; tries < DeleteTries && Directory.Exists(staging); tries++)
            Cleanup.Try(() => Directory.Delete(staging, recursive: true));
    }

    private void MakeHidden(string path)
    {
        Directory.CreateDirectory(path);

        // Other accounts may write here if they may write to the folder, whatever the driver's umask.
        Cleanup.Try(() =>
        {
            if (OperatingSystem.IsWindows())
                File.SetAttributes(path, FileAttributes.Hidden);
            else
                File.SetUnixFileMode(path, File.GetUnixFileMode(Folder) | File.GetUnixFileMode(path));
        });
    }
}
