using System.Buffers.Binary;
using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>
/// Keeps the item type of a <c>Circle[]</c> that is declared as <c>Shape[]</c>, or of a <c>List&lt;Circle&gt;</c> behind
/// <c>IEnumerable&lt;Shape&gt;</c>. The items lie as the declared type has them, after a mark with the key of the real one.
/// </summary>
internal sealed class CovariantItems<T>(Formatter<T> item)
{
    private static readonly ConditionalWeakTable<Type, Type?> Subtypes = [];

    private ItemTypes Types => field ??= new(item);

    /// <summary>What the collection's items are declared as, if that is a subtype.</summary>
    public static Type? SubtypeIn(object collection) => collection is List<T> ? null : Subtypes.GetOrAdd(collection.GetType(), SubtypeOf);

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
        if (!IsSubtype(subtype))
            return items;

        var narrow = (T[])Array.CreateInstance(subtype, items.Length);
        for (var i = 0; i < items.Length; i++)
        {
            if (items[i] is { } one && !subtype.IsInstanceOfType(one))
                return items;
            narrow[i] = items[i];
        }

        return narrow;
    }

    private static Type? SubtypeOf(Type collection)
    {
        if (!collection.IsArray && collection.IsAssignableTo(typeof(ICollection<T>)))
            return null;

        var own = collection.GetElementType() ?? (collection.GenericTypeArguments is [var only] ? only : null);
        return own != typeof(T) && IsSubtype(own) ? own : null;
    }

    private static bool IsSubtype([NotNullWhen(true)] Type? type) => type is { IsValueType: false } && type.IsAssignableTo(typeof(T));
}
