using System.Diagnostics.CodeAnalysis;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Keeps the type of a <c>Circle[]</c> that is declared as <c>Shape[]</c>. The bytes name no type: they say how many base classes
/// above that of the first item it is.
/// </summary>
internal static class CovariantArrays
{
    public static void WriteMark(ref WireWriter writer, object?[] array, WriteContext context)
    {
        var (wanted, steps) = (array.GetType().GetElementType(), 0);
        var level = FirstTypeIn(array);
        for (; level is not null && level != wanted; steps++)
            level = level.BaseType;
        if (level is null || steps > byte.MaxValue || context.MaxFormat < 3)
            return;

        context.NeedFormat(3, "an array of a subtype");
        writer.WriteArrayHeader(2);
        writer.WriteExtension(Extension.ArrayOfSubtype, [(byte)steps]);
    }

    /// <summary>The items as they are, if a later build has changed their classes so that no such array holds them.</summary>
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Arrays of classes share their code.")]
    public static T[] Narrow<T>(T[] items, int steps)
    {
        var level = items is object?[] objects ? FirstTypeIn(objects) : null;
        for (; level is not null && steps > 0; steps--)
            level = level.BaseType;
        if (level is not { IsValueType: false } || !level.IsAssignableTo(typeof(T))
            || !Array.TrueForAll(items, item => item is null || level.IsInstanceOfType(item)))
        {
            return items;
        }

        var narrow = Array.CreateInstance(level, items.Length);
        items.CopyTo(narrow, 0);
        return (T[])narrow;
    }

    private static Type? FirstTypeIn(object?[] array) => Array.Find(array, item => item is not null)?.GetType();
}
