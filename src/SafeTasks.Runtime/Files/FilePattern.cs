namespace SafeTasks.Engine.Files;

/// <summary>Finds the files that a path stands for: itself, those in a folder, or those that match a pattern.</summary>
internal static class FilePattern
{
    private const string AnyFolders = "**";

    /// <summary>The files of each path in turn. A file that an earlier path named is not given again.</summary>
    /// <exception cref="FileNotFoundException">One of the paths has none.</exception>
    public static List<string> Find(IReadOnlyList<string> fullPaths)
    {
        if (fullPaths is [var only])
            return Find(only);

        List<string> files = [];
        HashSet<string> earlier = new(OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);
        foreach (var path in fullPaths)
        {
            var found = Find(path).ConvertAll(file => (Path: file, Real: RealPath.Of(file)));
            files.AddRange(found.Where(file => !earlier.Contains(file.Real)).Select(file => file.Path));
            earlier.UnionWith(found.Select(file => file.Real));
        }

        return files;
    }

    /// <summary>The files in the ordinal order of their paths.</summary>
    /// <exception cref="FileNotFoundException">There are none.</exception>
    public static List<string> Find(string fullPath)
    {
        if (File.Exists(fullPath))
            return [fullPath];

        var files = Directory.Exists(fullPath) ? FilesIn(fullPath) : Match(fullPath);
        return files.Distinct().Order(StringComparer.Ordinal).ToList() is [_, ..] found
            ? found
            : throw new FileNotFoundException(ExplainNone(fullPath), fullPath);
    }

    private static string ExplainNone(string path) =>
        Directory.Exists(path) ? $"The folder '{path}' has no files. To read those in its subfolders, add /{AnyFolders} to the path."
        : HasWildcard(path) ? $"No file matches '{path}'."
        : $"There is no file or folder '{path}'.";

    private static bool HasWildcard(string text) => text.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Match(string pattern)
    {
        var root = Path.GetPathRoot(pattern)!;
        return Match(root, pattern[root.Length..].Split(RealPath.Separators, StringSplitOptions.RemoveEmptyEntries));
    }

    private static IEnumerable<string> Match(string folder, string[] names) => names switch
    {
        _ when !Directory.Exists(folder) => [],
        [] => [],
        [AnyFolders] => Match(folder, [AnyFolders, "*"]),
        [AnyFolders, .. var rest] => Match(folder, rest).Concat(Subfolders(folder).SelectMany(subfolder => Match(subfolder, names))),
        [var name] when HasWildcard(name) => FolderListing.Match(folder, name).OfType<FileInfo>().Select(file => file.FullName),
        [var name] => File.Exists(Path.Join(folder, name)) ? [Path.Join(folder, name)] : [],
        [var name, .. var rest] when HasWildcard(name) =>
            FolderListing.Match(folder, name).OfType<DirectoryInfo>().SelectMany(subfolder => Match(subfolder.FullName, rest)),
        [var name, .. var rest] => Match(Path.Join(folder, name), rest),
    };

    private static IEnumerable<string> FilesIn(string folder) => Match(folder, ["*"]);

    /// <summary>Leaves out links, which could lead in a circle or to the same files again.</summary>
    private static IEnumerable<string> Subfolders(string folder) =>
        FolderListing.Match(folder, "*").OfType<DirectoryInfo>().Where(sub => sub.LinkTarget is null).Select(sub => sub.FullName);
}
