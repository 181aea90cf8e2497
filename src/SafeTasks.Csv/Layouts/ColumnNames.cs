using System.Globalization;
using System.Text;

namespace SafeTasks.Csv;

/// <summary>Matches a name to the cells of a header.</summary>
internal static class ColumnNames
{
    /// <summary>The cells that come closest: the same, or the same but for case, or but for all that is not a letter or a digit.</summary>
    public static int[] Find(string name, string[] header)
    {
        var folded = Fold(name);
        Func<string, bool>[] tests =
        [
            cell => cell == name,
            cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase),
            cell => folded.Length > 0 && cell.Length < 8 * name.Length + 64 && Fold(cell) == folded,
        ];
        return tests.Select(test => Enumerable.Range(0, header.Length).Where(index => test(header[index])).ToArray())
            .FirstOrDefault(found => found.Length > 0) ?? [];
    }

    public static string Fold(string name)
    {
        var kept = name.EnumerateRunes()
            .Where(rune => Rune.IsLetterOrDigit(rune) || Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark)
            .Select(Rune.ToUpperInvariant);
        return string.Concat(kept).Normalize(NormalizationForm.FormKC);
    }
}
