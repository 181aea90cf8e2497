using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Contracts;

/// <summary>
/// An entry of the contracts file for a plain Hangfire call. Only the analyzers of SafeTasks.Hangfire know what its lines mean.
/// Here they are kept, so that an update without that package loses none.
/// </summary>
/// <param name="Id">The job's type and method.</param>
/// <param name="Body">The lines after the first, with their indentation and without their tag.</param>
internal sealed record CallEntry(string Id, IReadOnlyList<string> Body)
{
    private static readonly Regex Header = new(@"^(?<tag>[0-9a-f]{8})\s+(?<retired>retired\s+)?call\s+(?<id>\S+)$");

    /// <summary>Names the entry and is its checksum. Committed files hold it, so what it covers can never change.</summary>
    public string Tag { get; } = TagOf(Id, Body);

    public bool IsRetired { get; init; }

    /// <summary>The line of the file where the entry starts, from zero.</summary>
    public int Line { get; init; }

    /// <summary>Reads the file's entries of this kind, and leaves blank lines in their place.</summary>
    /// <exception cref="ShapeFormatException">One is damaged.</exception>
    public static List<CallEntry> TakeFrom(string[] lines)
    {
        var entries = new List<CallEntry>();
        for (var start = 0; start < lines.Length; start++)
        {
            if (Header.Match(lines[start].Trim()) is { Success: true } header)
                entries.Add(Take(header.Groups, lines, start));
        }

        return [.. entries.GroupBy(entry => entry.Tag, (_, copies) => copies.OrderBy(copy => copy.IsRetired).First())];
    }

    /// <summary>The text that ends the file.</summary>
    public static string Format(IEnumerable<CallEntry> entries) => string.Concat(entries
        .OrderBy(entry => entry.Id, StringComparer.Ordinal)
        .ThenBy(entry => entry.Tag, StringComparer.Ordinal)
        .Select(entry => $"\n{entry.Tag} {(entry.IsRetired ? "retired " : "")}call {entry.Id}\n"
            + string.Concat(entry.Body.Select(line => $"{entry.Tag}{line}\n"))));

    private static CallEntry Take(GroupCollection header, string[] lines, int start)
    {
        var tag = header["tag"].Value;
        var body = new List<string>();
        lines[start] = "";
        for (var next = start + 1; next < lines.Length && !Header.IsMatch(lines[next].Trim()); next++)
        {
            if (lines[next].Trim() is var line && line.StartsWith(tag, StringComparison.Ordinal))
            {
                body.Add(line[tag.Length..]);
                lines[next] = "";
            }
        }

        var entry = new CallEntry(header["id"].Value, body) { IsRetired = header["retired"].Success, Line = start };
        return entry.Tag == tag
            ? entry
            : throw new ShapeFormatException(start, "the entry that starts here no longer matches its tag, "
                + "so a line of it was changed or lost. Restore the file from version control");
    }

    private static string TagOf(string id, IEnumerable<string> body)
    {
        using var sha = SHA256.Create();
        var hash = sha.ComputeHash(Encoding.UTF8.GetBytes(string.Join("\n", body.Select(line => line.Trim()).Prepend($"call {id}"))));
        return BitConverter.ToString(hash, 0, 4).Replace("-", "").ToLowerInvariant();
    }
}
