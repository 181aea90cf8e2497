using SafeTasks.CompilerServices;

namespace SafeTasks.Csv;

/// <summary>Values that are written as names.</summary>
internal static class Words
{
    private static readonly Dictionary<string, bool>.AlternateLookup<ReadOnlySpan<char>> Truths =
        new Dictionary<string, bool>(StringComparer.OrdinalIgnoreCase)
        {
            ["true"] = true,
            ["t"] = true,
            ["yes"] = true,
            ["y"] = true,
            ["1"] = true,
            ["false"] = false,
            ["f"] = false,
            ["no"] = false,
            ["n"] = false,
            ["0"] = false,
        }.GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool TryParse(ReadOnlySpan<char> text, out bool value) => Truths.TryGetValue(text, out value);

    /// <summary>A name is matched as a header is. A number need not have a name, since a value of an enum need not.</summary>
    public static bool TryParse<T>(ReadOnlySpan<char> text, out T value)
        where T : struct, Enum
    {
        value = default;

        // .NET would combine a list of names for any enum.
        if (text.Contains(',') && !typeof(T).IsDefined(typeof(FlagsAttribute), inherit: false))
            return false;

        if (Enum.TryParse(text, out value) || Enum.TryParse(text, ignoreCase: true, out value))
            return true;

        var names = Enum.GetNames<T>();
        return new ColumnNames(names).Find(text.ToString()) is [var only] && Enum.TryParse(names[only], out value);
    }
}
