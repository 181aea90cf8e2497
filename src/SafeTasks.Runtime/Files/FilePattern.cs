using System.Runtime.InteropServices;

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
        return OnceEach(files.Order(StringComparer.Ordinal)).ToList() is [_, ..] found
            ? found
            : throw new FileNotFoundException(ExplainNone(fullPath), fullPath);
    }

    private static string ExplainNone(string path) =>
        Directory.Exists(path) ? $"The folder '{path}' has no files. To read those in its subfolders, add /{AnyFolders} to the path."
        : HasWildcard(path) ? $"No file matches '{path}'."
        : $"There is no file or folder '{path}'.";

    private static bool HasWildcard(string text) => text.AsSpan().ContainsAny('*', '?');

    /// <summary>A pattern may reach one folder in two ways, as through <c>current</c> and through the release that it links to.</summary>
    private static IEnumerable<string> OnceEach(IEnumerable<string> files)
    {
        Dictionary<string, string> realFolders = [];
        return files.DistinctBy(file =>
        {
            var folder = Path.GetDirectoryName(file)!;
            return (CollectionsMarshal.GetValueRefOrAddDefault(realFolders, folder, out _) ??= RealPath.Of(folder), Path.GetFileName(file));
        });
    }

    private static IEnumerable<string> Match(string pattern)
    {
        var root = Path.GetPathRoot(pattern)!;
        var names = pattern[root.Length..].Split(RealPath.Separators, StringSplitOptions.RemoveEmptyEntries);

        // An empty last name says that only folders are meant.
        return Match(root, HasWildcard(pattern) && Path.EndsInDirectorySeparator(pattern) ? [.. names, ""] : names);
    }

    private static IEnumerable<string> Match(string path, string[] names) => names switch
    {
        _ when !Exists(path) => [],
        [] when !Directory.Exists(path) => [path],
        _ when !Directory.Exists(path) => [],
        [] or [""] => FilesOfMatch(path),
        [AnyFolders] or [AnyFolders, "" or "*"] => FolderListing.Tree(path).SelectMany(FilesIn),
        [AnyFolders, .. var rest] => FolderListing.Tree(path).SelectMany(folder => Match(folder, rest)),
        [var name, .. var rest] when name.Split(AnyFolders, 2) is [var start, var end] => MatchAcross(path, start, end, rest),
        [var name, .. var rest] when HasWildcard(name) => FolderListing.Match(path, name)
            .SelectMany(entry => entry is DirectoryInfo ? Match(entry.FullName, rest) : rest is [] ? [entry.FullName] : []),
        [var name, .. var rest] => Match(Path.Join(path, name), rest),
    };

    /// <summary>Within a name, as in <c>**.log</c>, two stars stand for any text too, and that may span folders.</summary>
    private static IEnumerable<string> MatchAcross(string folder, string start, string end, string[] rest)
    {
        end = end.TrimStart('*');
        if (start.Length == 0)
            return Match(folder, [AnyFolders, $"*{end}", .. rest]);

        var below = Match(folder, [$"{start}*", AnyFolders, $"*{end}", .. rest]);
        return end.Length == 0 && rest is []
            ? below.Concat(FolderListing.Match(folder, $"{start}*").OfType<FileInfo>().Select(file => file.FullName))
            : below.Concat(Match(folder, [$"{start}*{end}", .. rest]));
    }

    /// <summary>Unlike <see cref="Path.Exists"/>, this throws where it may not look.</summary>
    private static bool Exists(string path) => (int)new FileInfo(path).Attributes != -1;

    private static IEnumerable<string> FilesIn(string folder) =>
        FolderListing.Match(folder, "*").OfType<FileInfo>().Select(file => file.FullName);

    /// <summary>A folder that a pattern matches is read as if it had been named, and refused if all its files lie deeper.</summary>
    private static List<string> FilesOfMatch(string folder)
    {
        var files = FilesIn(folder).ToList();
        return files.Count > 0 || !FolderListing.Tree(folder).SelectMany(FilesIn).Any()
            ? files
            : throw new FileNotFoundException(ExplainNone(folder), folder);
    }
}
