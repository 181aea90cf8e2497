using System.Text;
using SafeTasks.Engine;
using SafeTasks.Engine.Files;

namespace SafeTasks;

// Beside the engine's own overloads, these would make ReadLines(path) ambiguous. Here they count only if none of those fits.
public abstract partial class SafeTaskEngineBase
{
    /// <inheritdoc cref="SafeTaskEngine.ReadLines(string, int?)"/>
    /// <param name="path"><inheritdoc cref="SafeTaskEngine.ReadLines(string, int?)" path="/param[@name='path']"/></param>
    /// <param name="encoding">The encoding of files without a byte-order mark.</param>
    /// <param name="partitions">How many partitions the files are cut into.</param>
    /// <param name="separator">The text that ends a line, in place of <c>\n</c>, <c>\r\n</c> and <c>\r</c>.</param>
    public Dataset<string> ReadLines(string path, Encoding? encoding = null, int? partitions = null, string? separator = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return ReadLines([path], encoding, partitions, separator);
    }

    /// <inheritdoc cref="ReadLines(IEnumerable{string}, Encoding?, int?, string?)"/>
    public Dataset<string> ReadLines(IEnumerable<string> paths, int partitions) => ReadLines(paths, encoding: null, partitions);

    /// <inheritdoc cref="SafeTaskEngine.ReadLines(string, int?)"/>
    /// <param name="paths">Files, folders or patterns, which are read in this order. A file that two of them name is read once.</param>
    /// <param name="encoding">The encoding of files without a byte-order mark.</param>
    /// <param name="partitions">How many partitions the files are cut into.</param>
    /// <param name="separator">The text that ends a line, in place of <c>\n</c>, <c>\r\n</c> and <c>\r</c>.</param>
    public Dataset<string> ReadLines(IEnumerable<string> paths, Encoding? encoding = null, int? partitions = null, string? separator = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(partitions ?? 1, nameof(partitions));
        if (separator is not null && !IsSeparator(separator))
        {
            throw new ArgumentException(
                $"A separator has 1 to {LineReader.MaxSeparatorLength} characters, and no lone surrogate.", nameof(separator));
        }

        var source = new FileSource(FileSource.FullPathsOf(paths), encoding is null ? null : TextEncodings.CodePageOf(encoding), partitions)
        {
            Separator = separator,
            Replacement = encoding is null ? null : TextEncodings.ReplacementOf(encoding),
        };
        var engine = (SafeTaskEngine)this;
        return new Dataset<string>(engine, new Pipeline(source, [engine.Encode(Operator.Read, new ReadLinesTask.Closure())]), default);
    }

    private static bool IsSeparator(string text) =>
        text.Length is > 0 and <= LineReader.MaxSeparatorLength && Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) == text;
}
