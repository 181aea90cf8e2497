using System.Collections;
using System.Globalization;

namespace SafeTasks.Serialization.Graphs;

/// <summary>Names the entries of a list or a dictionary in which a class keeps its instances.</summary>
internal static class InstanceTable
{
    /// <summary>A larger table is a pool rather than a list of values, and searching it for every value would be slow.</summary>
    private const int MostEntries = 1_000;

    public static string? KeyOf(object table, object instance) => Search(table, (_, value) => value == instance) is { } entry
        ? TextOf(entry.Key)
        : null;

    public static object? Find(object? table, string key) => Search(table, (candidate, _) => TextOf(candidate) == key)?.Value;

    private static string? TextOf(object key) => key as string ?? (key as IConvertible)?.ToString(CultureInfo.InvariantCulture);

    private static DictionaryEntry? Search(object? table, Func<object, object?, bool> isWanted)
    {
        try
        {
            if (table is IDictionary { Count: <= MostEntries } dictionary)
            {
                foreach (DictionaryEntry entry in dictionary)
                {
                    if (isWanted(entry.Key, entry.Value))
                        return entry;
                }
            }
            else if (table is IList { Count: <= MostEntries } list)
            {
                for (var index = 0; index < list.Count; index++)
                {
                    if (isWanted(index, list[index]))
                        return new(index, list[index]);
                }
            }
        }
        catch (Exception changed) when (changed is InvalidOperationException or ArgumentOutOfRangeException)
        {
            // Another thread is changing the table, so the value travels as a copy.
        }

        return null;
    }
}
