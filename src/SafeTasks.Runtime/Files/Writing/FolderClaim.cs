using System.Security.Cryptography;

namespace SafeTasks.Engine.Files;

/// <summary>
/// One job's sole use of a folder, and a hidden folder in it for the workers. The folder itself is never renamed or replaced,
/// so it may be a mount point, a link or the current folder.
/// </summary>
internal sealed class FolderClaim : IDisposable
{
    private const string LockName = PartList.FileName + ".lock";
    private const string StagingPrefix = PartList.FileName + ".run-";
    private const int RunIdLength = 12;

    // A stuck attempt may add its file while the folder is being emptied.
    private const int DeleteTries = 3;

    private readonly List<string> _madeFolders = [];
    private readonly FileStream? _lock;

    public FolderClaim(string folder)
    {
        Folder = folder;
        Staging = Path.Join(folder, StagingPrefix + RunId);
        if (File.Exists(folder))
            throw new IOException($"'{folder}' is a file, or a link that leads to no folder. A job writes a folder of parts.");

        for (var missing = folder; missing is not null && !Path.Exists(missing); missing = Path.GetDirectoryName(missing))
            _madeFolders.Add(missing);

        try
        {
            Directory.CreateDirectory(folder);
            _lock = Lock(folder);
            foreach (var abandoned in Directory.GetDirectories(folder, StagingPrefix + new string('?', RunIdLength)))
                Delete(abandoned);

            MakeStaging();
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
    public bool IsAlsoAt(string path) => Directory.Exists(Path.Join(path, Path.GetFileName(Staging)));

    /// <summary>Also removes the folders that it made, if they are empty.</summary>
    public void Dispose()
    {
        Delete(Staging);
        _lock?.Dispose();
        foreach (var folder in _madeFolders)
            Cleanup.Try(() => Directory.Delete(folder));
    }

    /// <summary>The system ends the lock with its process, so a driver that died keeps nobody out.</summary>
    private static FileStream Lock(string folder)
    {
        var path = Path.Join(folder, LockName);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (IsLockedOut(error))
        {
            throw new IOException($"Another job is writing to '{folder}'. Wait for it to end, or write to another folder.", error);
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

    private void MakeStaging()
    {
        Directory.CreateDirectory(Staging);

        // Workers under other accounts may write here if they may write to the folder, whatever the driver's umask.
        Cleanup.Try(() =>
        {
            if (OperatingSystem.IsWindows())
                File.SetAttributes(Staging, FileAttributes.Hidden);
            else
                File.SetUnixFileMode(Staging, File.GetUnixFileMode(Folder) | File.GetUnixFileMode(Staging));
        });
    }
}
