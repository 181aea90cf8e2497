using System.IO.Compression;
using System.Text;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>Packs the running app's folder with its <see cref="Launcher"/>.</summary>
internal static class AppArchive
{
    private const long MaxBytes = 1024 * 1024 * 1024;
    private const string RuntimeConfig = "safetasks-worker.runtimeconfig.json";
    private const int Executable = 0b1_000_000_111_101_101 << 16;

    private static readonly string[] OtherSystems = ["win", "osx", "maccatalyst", "ios", "tvos", "android", "browser"];

    /// <summary>A temporary file, which is deleted when it is closed.</summary>
    /// <param name="isForThisMachine">Whether the executors are on this machine, whatever its system.</param>
    public static FileStream Create(bool isForThisMachine)
    {
        var app = WorkerApp.Find(nameof(SparkEngine));
        var files = ListFiles(app, isForThisMachine);
        var archive = File.Create(Path.GetTempFileName(), bufferSize: 64 * 1024, FileOptions.DeleteOnClose);
        try
        {
            using (var zip = new ZipArchive(archive, ZipArchiveMode.Create, leaveOpen: true))
            {
                foreach (var (name, path) in files)
                    zip.CreateEntryFromFile(path, name, isForThisMachine ? CompressionLevel.NoCompression : CompressionLevel.Fastest);

                AddLauncher(zip, app, isForThisMachine);
            }

            archive.Position = 0;
            return archive;
        }
        catch
        {
            archive.Dispose();
            throw;
        }
    }

    public static void AddExecutable(ZipArchive zip, string name, string text)
    {
        var entry = zip.CreateEntry(name);
        entry.ExternalAttributes = Executable;
        using var content = entry.Open();
        content.Write(Encoding.UTF8.GetBytes(text));
    }

    private static Dictionary<string, string> ListFiles(WorkerApp app, bool isForThisMachine)
    {
        var folder = AppContext.BaseDirectory;
        Dictionary<string, string> files = [];
        var bytes = 0L;
        foreach (var file in new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions { RecurseSubdirectories = true }))
        {
            var name = Path.GetRelativePath(folder, file.FullName).Replace(Path.DirectorySeparatorChar, '/');
            if (!isForThisMachine && OtherSystems.Any(system => name.StartsWith($"runtimes/{system}", StringComparison.Ordinal)))
                continue;

            files[name] = file.FullName;
            if ((bytes += file.Length) > MaxBytes)
                throw new IOException($"SparkEngine uploads the app's folder, and '{folder}' passes 1 GiB. Keep data in another folder.");
        }

        // Under a test host, these can be elsewhere.
        string?[] needed = app.Files is { } named ? [named.EntryAssembly, named.Dependencies] : [app.Program];
        foreach (var path in needed.OfType<string>())
            files[Path.GetFileName(path)] = path;

        return files;
    }

    private static void AddLauncher(ZipArchive zip, WorkerApp app, bool isForThisMachine)
    {
        if (app.Files is not { } files)
        {
            AddExecutable(zip, Launcher.FileName, Launcher.ForExecutable(Path.GetFileName(app.Program)));
            return;
        }

        AddExecutable(zip, RuntimeConfig, files.ReadConfigWithHooks());
        var names = new WorkerApp.AppFiles(Path.GetFileName(files.EntryAssembly), RuntimeConfig, Path.GetFileName(files.Dependencies));
        AddExecutable(zip, Launcher.FileName, Launcher.ForDotnet(names, isForThisMachine ? app.Program : null));
    }
}
