using System.Collections;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Text;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Collections;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

/// <summary>The formatters of framework types, from which generated code builds the rest.</summary>
[SuppressMessage("Naming", "CA1720:Identifier contains type name", Justification = "Each is named after the type that it formats.")]
public static class Formatters
{
    private const DynamicallyAccessedMemberTypes AnyConstructor =
        DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.NonPublicConstructors;

    private const DynamicallyAccessedMemberTypes PublicConstructor = DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;

    /// <summary>Formats <see cref="bool"/>.</summary>
    public static Formatter<bool> Boolean => BooleanFormatter.Instance;

    /// <summary>Formats <see cref="sbyte"/>.</summary>
    public static Formatter<sbyte> SByte => IntegerFormatter<sbyte>.Instance;

    /// <summary>Formats <see cref="short"/>.</summary>
    public static Formatter<short> Int16 => IntegerFormatter<short>.Instance;

    /// <summary>Formats <see cref="ushort"/>.</summary>
    public static Formatter<ushort> UInt16 => IntegerFormatter<ushort>.Instance;

    /// <summary>Formats <see cref="int"/>.</summary>
    public static Formatter<int> Int32 => IntegerFormatter<int>.Instance;

    /// <summary>Formats <see cref="uint"/>.</summary>
    public static Formatter<uint> UInt32 => IntegerFormatter<uint>.Instance;

    /// <summary>Formats <see cref="long"/>.</summary>
    public static Formatter<long> Int64 => IntegerFormatter<long>.Instance;

    /// <summary>Formats <see cref="ulong"/>.</summary>
    public static Formatter<ulong> UInt64 => UInt64Formatter.Instance;

    /// <summary>Formats <see cref="float"/>.</summary>
    public static Formatter<float> Single => SingleFormatter.Instance;

    /// <summary>Formats <see cref="double"/>.</summary>
    public static Formatter<double> Double => DoubleFormatter.Instance;

    /// <summary>Formats <see cref="char"/>.</summary>
    public static Formatter<char> Char => IntegerFormatter<char>.Instance;

    /// <summary>Formats <see cref="byte"/>.</summary>
    public static Formatter<byte> Byte => IntegerFormatter<byte>.Instance;

    /// <summary>Formats <see cref="nint"/>.</summary>
    public static Formatter<nint> IntPtr => IntPtrFormatter.Instance;

    /// <summary>Formats <see cref="nuint"/>.</summary>
    public static Formatter<nuint> UIntPtr => UIntPtrFormatter.Instance;

    /// <summary>Formats <see cref="Half"/>.</summary>
    public static Formatter<Half> Half => HalfFormatter.Instance;

    /// <summary>Formats <see cref="Int128"/>.</summary>
    public static Formatter<Int128> Int128 => Int128Formatter.Instance;

    /// <summary>Formats <see cref="UInt128"/>.</summary>
    public static Formatter<UInt128> UInt128 => UInt128Formatter.Instance;

    /// <summary>Formats <see cref="BigInteger"/>.</summary>
    public static Formatter<BigInteger> BigInteger => BigIntegerFormatter.Instance;

    /// <summary>Formats <see cref="Complex"/>.</summary>
    public static Formatter<Complex> Complex => ComplexFormatter.Instance;

    /// <summary>Formats <see cref="decimal"/>.</summary>
    public static Formatter<decimal> Decimal => DecimalFormatter.Instance;

    /// <summary>Formats <see cref="string"/>.</summary>
    public static Formatter<string?> String => StringFormatter.Instance;

    /// <summary>Formats <see cref="Rune"/>.</summary>
    public static Formatter<Rune> Rune => RuneFormatter.Instance;

    /// <summary>Formats <see cref="Guid"/>.</summary>
    public static Formatter<Guid> Guid => GuidFormatter.Instance;

    /// <summary>Formats <see cref="Uri"/>.</summary>
    public static Formatter<Uri?> Uri => UriFormatter.Instance;

    /// <summary>Formats <see cref="Version"/>.</summary>
    public static Formatter<Version?> Version => VersionFormatter.Instance;

    /// <summary>Formats <see cref="DateTime"/>.</summary>
    public static Formatter<DateTime> DateTime => DateTimeFormatter.Instance;

    /// <summary>Formats <see cref="DateTimeOffset"/>.</summary>
    public static Formatter<DateTimeOffset> DateTimeOffset => DateTimeOffsetFormatter.Instance;

    /// <summary>Formats <see cref="DateOnly"/>.</summary>
    public static Formatter<DateOnly> DateOnly => DateOnlyFormatter.Instance;

    /// <summary>Formats <see cref="TimeOnly"/>.</summary>
    public static Formatter<TimeOnly> TimeOnly => TimeOnlyFormatter.Instance;

    /// <summary>Formats <see cref="TimeSpan"/>.</summary>
    public static Formatter<TimeSpan> TimeSpan => TimeSpanFormatter.Instance;

    /// <summary>Formats a byte array.</summary>
    public static Formatter<byte[]?> Bytes => BytesFormatter.Instance;

    /// <summary>Formats <see cref="BitArray"/>.</summary>
    public static Formatter<BitArray?> BitArray => BitArrayFormatter.Instance;

    /// <summary>Formats an enum as its integer, named or not.</summary>
    public static Formatter<TEnum> Enum<TEnum, TInteger>(Formatter<TInteger> integer)
        where TEnum : struct, Enum
        where TInteger : struct => new EnumFormatter<TEnum, TInteger>(integer);

    /// <summary>Formats a nullable value type.</summary>
    public static Formatter<T?> Nullable<T>(Formatter<T> value)
        where T : struct => new NullableFormatter<T>(value);

    /// <summary>Formats a class or a collection that has subtypes.</summary>
    public static Formatter<T?> Open<T>(Formatter<T?> exact, Formatter<T?> subtypes)
        where T : class => subtypes is SubtypeFormatter<T> found ? new OpenFormatter<T>(exact, found) : exact;

    /// <summary>Formats a member or an item that is an <see cref="object"/>: a plain value, or one of the types in the list.</summary>
    public static Formatter<object?> Object(SubtypeFormatter<object> shippable) => ObjectFormatter.With(shippable);

    /// <summary>The same for a member that may also hold one of the bare objects that its class keeps in these statics.</summary>
    public static Formatter<object?> WithSentinels(Formatter<object?> others, params (string Name, Func<object?> Get)[] sentinels) =>
        new SentinelFormatter(others, new(state: null, sentinels));

    /// <summary>Formats a broadcast, inline or as a reference to its hash.</summary>
    public static Formatter<Broadcast<T>?> Broadcast<T>(Formatter<T> value) => new BroadcastFormatter<T>(Graph(value));

    /// <summary>Formats a whole row or broadcast, in which an object that is reached twice arrives as one.</summary>
    public static Formatter<T> Graph<T>(Formatter<T> value) => new GraphFormatter<T>(value);

    /// <summary>Keeps the identity of a union's case whose own formatter may write an object each time that it is reached.</summary>
    public static Formatter<T?> Once<T>(Formatter<T?> subtype)
        where T : class => new OnceFormatter<T>(subtype);

    /// <summary>Stands in for a member of another assembly's type that cannot ship, and refuses any value but the default.</summary>
    public static Formatter<T> Vacant<T>(string reason) => new VacantFormatter<T>(reason);

    /// <summary>The same for a collection, which may also be empty.</summary>
    public static Formatter<T?> Vacant<T>(string reason, Func<T> makeEmpty)
        where T : class, IEnumerable => new VacantCollectionFormatter<T>(reason, makeEmpty);

    /// <summary>Formats a struct that holds no reference as the bytes of its memory.</summary>
    public static Formatter<T> MemoryOf<T>()
        where T : struct => new MemoryOfFormatter<T>();

    /// <summary>Formats an object that is only there to be locked, and makes a new one.</summary>
    public static Formatter<object?> LockObject => LockObjectFormatter.Instance;

    /// <summary>Formats a semaphore that serves as a lock, and makes a new one that is free.</summary>
    public static Formatter<SemaphoreSlim?> Semaphore => SemaphoreFormatter.Instance;

    /// <summary>Formats a reader-writer lock, and makes a new one that is free.</summary>
    public static Formatter<ReaderWriterLockSlim?> ReaderWriterLock => ReaderWriterLockFormatter.Instance;

    /// <summary>Makes a generated formatter whose type arguments are types that generated code cannot name.</summary>
    /// <param name="formatter">Null if one of those types no longer exists.</param>
    public static Formatter<T> Hidden<T>([DynamicallyAccessedMembers(PublicConstructor)] Type? formatter) => formatter is null
        ? Refused<T>($"a type inside {WriteContext.NameOf(typeof(T))} no longer exists. {FieldCheck.Advice}")
        : (Formatter<T>)Activator.CreateInstance(formatter)!;

    /// <summary>Formats a type with the user's own MessagePack formatter.</summary>
    public static Formatter<T> Custom<T>(MessagePack.Formatters.IMessagePackFormatter<T> formatter) => new CustomFormatter<T>(formatter);

    /// <summary>The same for a formatter that generated code cannot name, such as a private nested one.</summary>
    public static Formatter<T> Custom<T>([DynamicallyAccessedMembers(AnyConstructor)] Type formatter) =>
        Custom((MessagePack.Formatters.IMessagePackFormatter<T>)Activator.CreateInstance(formatter, nonPublic: true)!);

    /// <summary>Stands in for a type that cannot ship, in case its compile error was suppressed.</summary>
    public static Formatter<T> Refused<T>(string reason) => new RefusedFormatter<T>(reason);

    /// <summary>Formats an array.</summary>
    public static Formatter<T[]?> Array<T>(Formatter<T> item) => new ArrayFormatter<T>(item);

    /// <summary>Formats an array of two or more dimensions.</summary>
    public static Formatter<TArray?> Grid<TArray, T>(Formatter<T> item)
        where TArray : class => new GridFormatter<TArray, T>(item);

    /// <summary>Formats a list.</summary>
    public static Formatter<List<T>?> List<T>(Formatter<T> item) => new ListFormatter<T>(item);

    /// <summary>Formats an immutable array.</summary>
    public static Formatter<ImmutableArray<T>> ImmutableArray<T>(Formatter<T> item) => new ImmutableArrayFormatter<T>(Array(item));

    /// <summary>Formats the items that a memory covers.</summary>
    public static Formatter<Memory<T>> Memory<T>(Formatter<T> item) =>
        new SliceFormatter<Memory<T>, T>(item, slice => slice, items => items);

    /// <summary>Formats the items that a read-only memory covers.</summary>
    public static Formatter<ReadOnlyMemory<T>> ReadOnlyMemory<T>(Formatter<T> item) =>
        new SliceFormatter<ReadOnlyMemory<T>, T>(item, slice => slice, items => items);

    /// <summary>Formats the items that a segment covers.</summary>
    public static Formatter<ArraySegment<T>> ArraySegment<T>(Formatter<T> item) =>
        new SliceFormatter<ArraySegment<T>, T>(item, slice => slice, items => items, isDefault: slice => slice.Array is null);

    /// <summary>Formats any other collection or collection interface.</summary>
    public static Formatter<TCollection?> Collection<TCollection, T>(Formatter<T> item)
        where TCollection : class, IEnumerable<T> => new CollectionFormatter<TCollection, T>(item, SequenceKinds<T>.All);

    /// <summary>Formats a collection interface over pairs, behind which there may be a dictionary.</summary>
    public static Formatter<TCollection?> Pairs<TCollection, TKey, TValue>(Formatter<KeyValuePair<TKey, TValue>> pair)
        where TCollection : class, IEnumerable<KeyValuePair<TKey, TValue>>
        where TKey : notnull =>
        new CollectionFormatter<TCollection, KeyValuePair<TKey, TValue>>(
            pair, [.. SequenceKinds<KeyValuePair<TKey, TValue>>.All, .. DictionaryKinds<TKey, TValue>.All]);

    /// <summary>Formats any dictionary or dictionary interface.</summary>
    public static Formatter<TDictionary?> Dictionary<TDictionary, TKey, TValue>(Formatter<TKey> key, Formatter<TValue> value)
        where TDictionary : class, IEnumerable<KeyValuePair<TKey, TValue>>
        where TKey : notnull =>
        new CollectionFormatter<TDictionary, KeyValuePair<TKey, TValue>>(
            new EntryFormatter<TKey, TValue>(key, value), DictionaryKinds<TKey, TValue>.All);

    /// <summary>Formats a priority queue.</summary>
    public static Formatter<PriorityQueue<TElement, TPriority>?> PriorityQueue<TElement, TPriority>(
        Formatter<(TElement, TPriority)> entry) =>
        new CollectionFormatter<PriorityQueue<TElement, TPriority>, (TElement, TPriority)>(
            entry, [PriorityQueueKind.Of<TElement, TPriority>()]);
}
