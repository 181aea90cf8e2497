namespace SafeTasks.Engine.Files;

/// <summary>Finds the files that a path stands for: itself, those in a folder, or those that match a pattern.</summary>
internal static class FilePattern
{
    private const string AnyFolders = "**";

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    // A folder that cannot be listed is an error, since leaving it out would leave out its lines.
    private static readonly EnumerationOptions Visible = new() { AttributesToSkip = FileAttributes.Hidden, IgnoreInaccessible = false };
    private static readonly EnumerationOptions All = new() { AttributesToSkip = FileAttributes.None, IgnoreInaccessible = false };

    /// <summary>The files in the ordinal order of their paths.</summary>
    /// <exception cref="FileNotFoundException">There are none.</exception>
    public static List<string> Find(string fullPath)
    {
        if (File.Exists(fullPath))
            return [fullPath];

        var files = Directory.Exists(fullPath) ? Match(fullPath, ["*"]) : Match(fullPath);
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
        return Match(root, pattern[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries));
    }

    private static IEnumerable<string> Match(string folder, string[] names) => names switch
    {
        _ when !Directory.Exists(folder) => [],
        [] => [],
        [AnyFolders] => Match(folder, [AnyFolders, "*"]),
        [AnyFolders, .. var rest] => Match(folder, rest).Concat(Subfolders(folder).SelectMany(subfolder => Match(subfolder, names))),
        [var name] when HasWildcard(name) => Directory.EnumerateFiles(folder, name, OptionsFor(name)),
        [var name] => File.Exists(Path.Join(folder, name)) ? [Path.Join(folder, name)] : [],
        [var name, .. var rest] when HasWildcard(name) =>
            Directory.EnumerateDirectories(folder, name, OptionsFor(name)).SelectMany(subfolder => Match(subfolder, rest)),
        [var name, .. var rest] => Match(Path.Join(folder, name), rest),
    };

    /// <summary>As in a shell, a wildcard matches a hidden name only if the pattern spells out the dot.</summary>
    private static EnumerationOptions OptionsFor(string name) => name.StartsWith('.') ? All : Visible;

    /// <summary>Leaves out links, which could lead in a circle or to the same files again.</summary>
    private static IEnumerable<string> Subfolders(string folder) =>
        new DirectoryInfo(folder).EnumerateDirectories("*", Visible).Where(sub => sub.LinkTarget is null).Select(sub => sub.FullName);
}
