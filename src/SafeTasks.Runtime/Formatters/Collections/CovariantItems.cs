using System.Buffers.Binary;
using System.Collections;
using System.Diagnostics.CodeAnalysis;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Keeps the item type of a <c>Circle[]</c> that is declared as <c>Shape[]</c>, or of a <c>List&lt;Circle&gt;</c> behind
/// <c>IEnumerable&lt;Shape&gt;</c>. The items lie as the declared type has them, after a mark with the key of the real one.
/// </summary>
internal sealed class CovariantItems<T>(Formatter<T> item)
{
    private ItemTypes Types => field ??= new(item);

    /// <summary>What the collection's items are declared as, if that is a subtype.</summary>
    public static Type? SubtypeIn(object collection)
    {
        if (collection is ICollection<T> and not Array)
            return null;

        var type = collection.GetType();
        var own = type.GetElementType() ?? (type.GenericTypeArguments is [var only] ? only : null);
        return own != typeof(T) && IsSubtype(own) ? own : null;
    }

    /// <summary>Null if a reader would not find the subtype, and the collection has to arrive as one of the declared type.</summary>
    public int? KeyOf(Type subtype, object collection, WriteContext context) =>
        context.MaxFormat < 3 ? null : Types.KeyOf(subtype, (IEnumerable)collection);

    /// <summary>The item type with which the collection arrives, and so the one under which members can share it.</summary>
    public Type FamilyOf(Type subtype, object collection, WriteContext context) =>
        KeyOf(subtype, collection, context) is not null || !context.Graph!.TryCopy(collection, subtype) ? subtype : typeof(T);

    public void Write(ref WireWriter writer, ReadOnlySpan<T> items, int? key, WriteContext context)
    {
        if (key is not null)
        {
            Span<byte> payload = stackalloc byte[sizeof(int)];
            BinaryPrimitives.WriteInt32LittleEndian(payload, key.Value);
            context.NeedFormat(3, "a collection of a subtype");
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.ItemType, payload);
        }

        item.WriteMany(ref writer, items, context);
    }

    /// <summary>An array of the real item type, unless a later build has lost that type or changed what derives from it.</summary>
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Arrays of classes share their code.")]
    public T[] Read(ref WireReader reader, ReadContext context)
    {
        if (!reader.TryReadMark(Extension.ItemType, out var payload, out var values))
            return item.ReadMany(ref reader, context);

        context.Require(values == 1 && payload.Length == sizeof(int));
        var key = BinaryPrimitives.ReadInt32LittleEndian(payload);
        var items = item.ReadMany(ref reader, context);
        var subtype = Types.Find(key, items);
        if (!IsSubtype(subtype) || !Array.TrueForAll(items, one => one is null || subtype.IsInstanceOfType(one)))
            return items;

        var narrow = Array.CreateInstance(subtype, items.Length);
        items.CopyTo(narrow, 0);
        return (T[])narrow;
    }

    private static bool IsSubtype([NotNullWhen(true)] Type? type) => type is { IsValueType: false } && type.IsAssignableTo(typeof(T));
}
