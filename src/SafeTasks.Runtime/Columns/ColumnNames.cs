using System.Globalization;
using System.Text;

namespace SafeTasks.CompilerServices;

/// <summary>Names as people spell them, such as the cells of a header.</summary>
internal sealed class ColumnNames(string[] names)
{
    private readonly ILookup<string, int> _folded = Enumerable.Range(0, names.Length).ToLookup(index => Fold(names[index]));

    /// <summary>Those that come closest: the same, or the same but for case, or but for all that is not a letter or a digit.</summary>
    public int[] Find(string name)
    {
        var folded = Fold(name);
        var alike = _folded[folded].ToArray();
        return Among(StringComparison.Ordinal) ?? Among(StringComparison.OrdinalIgnoreCase) ?? (folded.Length > 0 ? alike : []);

        int[]? Among(StringComparison comparison) =>
            Array.FindAll(alike, index => names[index].Equals(name, comparison)) is [_, ..] same ? same : null;
    }

    private static string Fold(string name)
    {
        var kept = name.EnumerateRunes()
            .Where(rune => Rune.IsLetterOrDigit(rune) || Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark)
            .Select(Rune.ToUpperInvariant);
        return string.Concat(kept).Normalize(NormalizationForm.FormKC);
    }
}
