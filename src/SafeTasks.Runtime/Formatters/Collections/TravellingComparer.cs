using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

internal static class TravellingComparer
{
    /// <summary>Null for the default comparer, the comparer itself if another machine can make it again, and otherwise a refusal.</summary>
    public static StringComparer? Of(object? comparer, object defaultComparer, WriteContext context) => comparer switch
    {
        _ when comparer is null || ReferenceEquals(comparer, defaultComparer) => null,
        StringComparer strings when CollectionHeader.CanCarry(strings) => strings,
        _ => throw context.Refuse(
            $"its comparer, {WriteContext.NameOf(comparer.GetType())}, is code and cannot travel. Use the default comparer or a "
            + "StringComparer, or ship the items and build the collection in a [Resource] factory."),
    };
}
