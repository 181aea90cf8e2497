using System.Text.RegularExpressions;

namespace WordIndex;

internal static partial class TextFiles
{
    [GeneratedRegex(@"\p{L}[\p{L}\p{M}]*(?:['’][\p{L}\p{M}]+)*")]
    private static partial Regex Words { get; }

    // Colours and cursor moves, window titles and links, and the choice of a character set.
    [GeneratedRegex(@"\e(?:\[[0-?]*[ -/]*[@-~]|\][^\a\e]*(?:\a|\e\\)|[()].)")]
    private static partial Regex TerminalCodes { get; }

    /// <summary>The files under a folder. One that cannot be listed is given as it is, to be reported like an unreadable file.</summary>
    public static IEnumerable<string> Find(DirectoryInfo folder)
    {
        try
        {
            var subfolders = folder.GetDirectories().Where(sub => sub.Name is not ("bin" or "obj" or ".git") && sub.LinkTarget is null);
            return folder.GetFiles().Select(file => file.FullName).Concat(subfolders.SelectMany(Find));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return [folder.FullName];
        }
    }

    /// <summary>Counts a file's words in lower case, and says what was wrong with the file, if anything.</summary>
    public static (Dictionary<string, long> Counts, string? Problem) CountWords(string path, Func<string, bool> wanted)
    {
        try
        {
            var file = new ForgivingReader(path);
            var counts = file.ReadLines()
                .SelectMany(line => Words.Matches(TerminalCodes.Replace(line, "")))
                .Select(match => match.Value.Normalize().ToLowerInvariant().Replace('’', '\''))
                .Where(wanted)
                .AggregateBy(word => word, 0L, (count, _) => count + 1)
                .ToDictionary();
            return (counts, file.Problem);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return ([], $"skipped, because it cannot be read ({error.GetType().Name})");
        }
    }
}
