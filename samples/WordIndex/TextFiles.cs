using System.Text;
using System.Text.RegularExpressions;

namespace WordIndex;

internal static partial class TextFiles
{
    // These throw on bytes that are not theirs. UTF-32 comes before UTF-16 because its mark starts with the other's.
    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(true, true), new UTF32Encoding(false, true, true), new UTF32Encoding(true, true, true),
        new UnicodeEncoding(false, true, true), new UnicodeEncoding(true, true, true),
    ];

    [GeneratedRegex(@"\p{L}[\p{L}\p{M}]*(?:['’][\p{L}\p{M}]+)*")]
    private static partial Regex Words { get; }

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

    /// <summary>Counts a file's words in lower case, or says why it cannot be read as text.</summary>
    public static (Dictionary<string, long> Counts, string? Problem) CountWords(string path, Func<string, bool> wanted)
    {
        try
        {
            var words = ReadLines(path)
                .SelectMany(line => Words.Matches(line))
                .Select(match => match.Value.Normalize().ToLowerInvariant().Replace('’', '\''));
            return (words.Where(wanted).AggregateBy(word => word, 0L, (count, _) => count + 1).ToDictionary(), null);
        }
        catch (DecoderFallbackException)
        {
            return ([], "it is not text in UTF-8, or in UTF-16 with a byte-order mark");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return ([], $"it cannot be read ({error.GetType().Name})");
        }
    }

    private static IEnumerable<string> ReadLines(string path)
    {
        // Pipes and devices have no length either, and opening one could wait for ever.
        if (new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path).Length == 0)
            yield break;

        using var file = File.OpenRead(path);
        var start = new BinaryReader(file).ReadBytes(4096);
        var encoding = Encodings.FirstOrDefault(each => start.AsSpan().StartsWith(each.Preamble))
            ?? (start.Contains((byte)0) ? throw new DecoderFallbackException() : Encodings[0]);
        file.Position = 0;
        using var reader = new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: false);
        while (reader.ReadLine() is { } line)
            yield return line.Contains('\0') ? throw new DecoderFallbackException() : line;
    }
}
