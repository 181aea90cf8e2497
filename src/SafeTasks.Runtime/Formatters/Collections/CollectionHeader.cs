using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>Says which collection the items belong in, and with which comparer: <c>[header, items]</c>.</summary>
/// <param name="Kind">The collection's type.</param>
/// <param name="Comparer">A string comparer, the one that compares references, or null for the item type's default.</param>
internal readonly record struct CollectionHeader(CollectionCode Kind, object? Comparer)
{
    private const byte Ordinal = 1, OrdinalIgnoreCase = 2, Cultural = 3, ByReference = 4;
    private const byte PairCode = MessagePackCode.MinFixArray + 2;

    /// <summary>Whether a comparer is one that another machine can make again.</summary>
    public static bool CanCarry(StringComparer comparer) =>
        StringComparer.IsWellKnownOrdinalComparer(comparer, out _)
        || StringComparer.IsWellKnownCultureAwareComparer(comparer, out _, out _);

    public static bool TryRead(ref WireReader reader, out CollectionHeader header)
    {
        if (reader.Rest is [PairCode, ..])
        {
            var ahead = reader;
            ahead.ReadArrayHeader();
            if (ahead.TryReadExtension(Extension.CollectionHeader, out var payload))
            {
                object? comparer = payload is [_, ByReference] ? ReferenceEqualityComparer.Instance : ReadComparer(payload[1..]);
                header = new((CollectionCode)payload[0], comparer);
                reader = ahead;
                return true;
            }
        }

        header = default;
        return false;
    }

    public void Write(ref WireWriter writer)
    {
        writer.WriteArrayHeader(2);
        var comparer = Comparer is ReferenceEqualityComparer ? [ByReference] : BytesOf((StringComparer?)Comparer);
        writer.WriteExtension(Extension.CollectionHeader, [(byte)Kind, .. comparer]);
    }

    public static ReadOnlySpan<byte> BytesOf(StringComparer? comparer)
    {
        if (comparer is null)
            return [];
        if (StringComparer.IsWellKnownOrdinalComparer(comparer, out var ignoreCase))
            return ignoreCase ? [OrdinalIgnoreCase] : [Ordinal];

        StringComparer.IsWellKnownCultureAwareComparer(comparer, out var culture, out var options);
        byte[] bytes = [Cultural, 0, 0, 0, 0, .. Encoding.UTF8.GetBytes(culture!.Name)];
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(1), (int)options);
        return bytes;
    }

    public static StringComparer? ReadComparer(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [] => null,
        [Ordinal] => StringComparer.Ordinal,
        [OrdinalIgnoreCase] => StringComparer.OrdinalIgnoreCase,
        [Cultural, _, _, _, _, .. var culture] =>
            ComparerOf(Encoding.UTF8.GetString(culture), (CompareOptions)BinaryPrimitives.ReadInt32LittleEndian(bytes[1..])),
        _ => throw new MessagePackSerializationException(),
    };

    private static StringComparer ComparerOf(string culture, CompareOptions options) => (culture, options) switch
    {
        ("", CompareOptions.None) => StringComparer.InvariantCulture,
        ("", CompareOptions.IgnoreCase) => StringComparer.InvariantCultureIgnoreCase,
        _ => StringComparer.Create(CultureInfo.GetCultureInfo(culture, predefinedOnly: true), options),
    };
}

/// <summary>These numbers are stored, so they never change.</summary>
internal enum CollectionCode : byte
{
    List = 1,
    Array = 2,
    HashSet = 3,
    SortedSet = 4,
    Queue = 5,
    Stack = 6,
    LinkedList = 7,
    Collection = 8,
    ObservableCollection = 9,
    ReadOnlyCollection = 10,
    ReadOnlySet = 11,
    ConcurrentQueue = 12,
    ConcurrentStack = 13,
    ConcurrentBag = 14,
    ImmutableList = 15,
    ImmutableArray = 16,
    ImmutableHashSet = 17,
    ImmutableSortedSet = 18,
    ImmutableQueue = 19,
    ImmutableStack = 20,
    FrozenSet = 21,
    PriorityQueue = 22,
    ArraySegment = 23,
    ReadOnlySortedSet = 24,
    ObservedCollection = 25,
    Dictionary = 32,
    SortedDictionary = 33,
    SortedList = 34,
    OrderedDictionary = 35,
    ReadOnlyDictionary = 36,
    ConcurrentDictionary = 37,
    ImmutableDictionary = 38,
    ImmutableSortedDictionary = 39,
    FrozenDictionary = 40,
    ReadOnlySortedDictionary = 41,
    Lookup = 42,
}
