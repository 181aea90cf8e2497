namespace SafeTasks.Engine.Files;

/// <summary>What counts as being in a folder. Reading and writing agree on it, so a folder that was written reads as its rows.</summary>
internal static class FolderListing
{
    // What Spark and Hadoop keep beside their parts.
    private const string SuccessMarker = "_SUCCESS";
    private const string AttemptsFolder = "_temporary";

    // At the root of a drive that has just been formatted.
    private const string RecoveryFolder = "lost+found";

    // A folder that cannot be listed is an error, since leaving it out would leave out its lines.
    private static readonly EnumerationOptions Visible = new() { AttributesToSkip = FileAttributes.Hidden, IgnoreInaccessible = false };
    private static readonly EnumerationOptions All = new() { AttributesToSkip = FileAttributes.None, IgnoreInaccessible = false };

    /// <summary>What someone put in the folder, apart from what is hidden.</summary>
    public static IEnumerable<FileSystemInfo> Content(string folder) =>
        List(folder, "*").Where(entry => entry is not DirectoryInfo { Name: RecoveryFolder });

    /// <summary>Whether reading its folder reads it.</summary>
    public static bool IsData(FileSystemInfo entry) => entry is FileInfo && !IsMarker(entry);

    /// <summary>The files and folders that a name with wildcards stands for, without parts that are no committed output.</summary>
    public static List<FileSystemInfo> Match(string folder, string pattern)
    {
        while (true)
        {
            // A commit during the listing could show some parts of each output.
            var parts = PartList.Read(folder);
            var entries = List(folder, pattern).ToList();
            if (!parts.IsSameAs(PartList.Read(folder)))
                continue;

            // All that a Spark job with no rows leaves. It reads as no lines, where no files would be an error.
            if (entries is [FileInfo { Name: SuccessMarker, Length: 0 }])
                return entries;

            var strays = parts.Strays.Select(part => part.Name).ToHashSet();
            entries.RemoveAll(entry => IsMarker(entry) || strays.Contains(entry.Name));
            return entries;
        }
    }

    /// <summary>A folder and all below it, each once. Links come last, and one that leads back up is not followed.</summary>
    public static IEnumerable<string> Tree(string root)
    {
        var realRoot = RealPath.Of(root);
        HashSet<string> seen = [];
        for (var above = Path.GetDirectoryName(realRoot); above is not null; above = Path.GetDirectoryName(above))
            seen.Add(above);

        Stack<(string Path, string Real)> folders = new([(root, realRoot)]);
        Queue<(string Path, string Real)> links = [];
        while (folders.TryPop(out var folder) || links.TryDequeue(out folder))
        {
            if (!seen.Add(folder.Real))
                continue;

            yield return folder.Path;
            foreach (var sub in Match(folder.Path, "*").OfType<DirectoryInfo>().OrderBy(sub => sub.Name, StringComparer.Ordinal))
            {
                if (sub.LinkTarget is null)
                    folders.Push((sub.FullName, Path.Join(folder.Real, sub.Name)));
                else
                    links.Enqueue((sub.FullName, RealPath.Of(sub.FullName)));
            }
        }
    }

    private static bool IsMarker(FileSystemInfo entry) =>
        entry is FileInfo { Name: SuccessMarker } or DirectoryInfo { Name: AttemptsFolder or RecoveryFolder };

    /// <summary>As in a shell, a wildcard matches a hidden name only if the pattern spells out the dot.</summary>
    private static IEnumerable<FileSystemInfo> List(string folder, string pattern) => new DirectoryInfo(folder)
        .EnumerateFileSystemInfos(pattern, pattern.StartsWith('.') ? All : Visible)
        .Where(entry => entry.Name != PartList.OwnFolder);
}
