namespace SafeTasks.Engine.Files;

/// <summary>Follows links as the system does. .NET applies a link's <c>..</c> to the path as spelt, which may hold links too.</summary>
internal static class RealPath
{
    // As on Linux. More are taken for a circle.
    private const int MaxLinks = 40;

    public static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The path without links that leads where this one does, whether or not anything is there.</summary>
    public static string Of(string fullPath)
    {
        var links = 0;
        return Follow("", fullPath);

        string Follow(string real, string path)
        {
            var root = Path.GetPathRoot(path) ?? "";
            real = root.Length > 0 ? root : real;
            foreach (var name in path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
            {
                var next = Path.GetFullPath(Path.Join(real, name));
                real = new FileInfo(next).LinkTarget is not { } target ? next
                    : ++links <= MaxLinks ? Follow(real, target)
                    : throw new IOException($"'{fullPath}' is a link that leads in a circle.");
            }

            return real;
        }
    }
}
