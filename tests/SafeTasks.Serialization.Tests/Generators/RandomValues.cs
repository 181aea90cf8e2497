using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using System.Text;
using CsCheck;
using MessagePack;

namespace SafeTasks.Serialization.Tests;

/// <summary>Makes a value of any type that ships. It fills fields directly, so it reaches any state.</summary>
/// <param name="random">The source of choices.</param>
/// <param name="stockOnly">Keeps to the values that MessagePack-CSharp's own layout holds without loss.</param>
internal sealed class RandomValues(PCG random, bool stockOnly = false)
{
    /// <summary>What the initializer of every generated member that is left behind gives.</summary>
    public const int LeftBehind = 42;

    private const int Deepest = 5;

    private static readonly Gen<long> Ticks = Gen.Long[0, DateTime.MaxValue.Ticks];

    /// <summary>The objects so far. Those of a class are here before they are filled, so picking one again can close a cycle.</summary>
    private readonly List<object> _made = [];

    public object? Of(Type type, int depth = 0)
    {
        if (!stockOnly && !type.IsValueType && random.Below(4) == 0 && _made.FindAll(made => Fits(made, type)) is [_, ..] earlier)
            return random.Pick(earlier);

        var value = New(type, depth);
        if (value is not (null or ValueType or string))
            _made.Add(value);
        return value;
    }

    // The runtime also takes a byte[] for an array of an enum over bytes, which C# does not. It would arrive as declared.
    private static bool Fits(object made, Type type) => made.GetType() == type || SubtypesOf(type).Contains(made.GetType())
        || ((type.IsInterface || type.IsArray) && type.IsInstanceOfType(made)
            && (!made.GetType().IsArray || made.GetType().GetInterfaces().Contains(type) || HoldsReferences(made.GetType())));

    private static bool HoldsReferences(Type type) => type.IsArray ? HoldsReferences(type.GetElementType()!) : !type.IsValueType;

    /// <summary>Those that the generated assemblies have of a type without a list.</summary>
    private static List<Type> SubtypesOf(Type type) =>
        type.IsSealed || type.IsDefined(typeof(UnionAttribute), inherit: false) || type.Assembly.GetName().Name is not ("App" or "Library")
            ? []
            : [.. AssemblyLoadContext.GetLoadContext(type.Assembly)!.Assemblies.OrderBy(assembly => assembly.FullName, StringComparer.Ordinal)
                .SelectMany(assembly => assembly.GetTypes())
                .Where(other => other is { IsAbstract: false, ContainsGenericParameters: false } && other.IsAssignableTo(type))];

    private object? New(Type type, int depth)
    {
        if (depth > 0 && (!type.IsValueType || Nullable.GetUnderlyingType(type) is not null) && (depth > Deepest || random.Below(8) == 0))
            return null;

        type = Nullable.GetUnderlyingType(type) ?? type;
        var cases = type.GetCustomAttributes<UnionAttribute>(inherit: false).Select(union => union.SubType).ToList();
        return type switch
        {
            { IsEnum: true } => Enum.ToObject(type, Scalar(type.GetEnumUnderlyingType())!),
            { IsArray: true } => ArrayOf(type, depth),
            { IsAbstract: true } when cases.Count > 0 => Filled(random.Pick(cases), depth),
            _ when type.IsGenericType && type.IsAssignableTo(typeof(IEnumerable)) => CollectionOf(type, depth),
            _ when type.GetMethod("Make") is { } make => Key(make, depth),
            _ when !stockOnly && SubtypesOf(type) is [_, ..] subtypes => Filled(random.Pick(subtypes), depth),
            _ => Scalar(type) ?? Filled(type, depth),
        };
    }

    private object? Scalar(Type type) => type.Name switch
    {
        nameof(Boolean) => random.Draw(Gen.Bool),
        nameof(SByte) => random.Draw(Gen.SByte),
        nameof(Byte) => random.Draw(Gen.Byte),
        nameof(Int16) => random.Draw(Gen.Short),
        nameof(UInt16) => random.Draw(Gen.UShort),
        nameof(Int32) => (int)Bits(),
        nameof(UInt32) => (uint)Bits(),
        nameof(Int64) => Bits(),
        nameof(UInt64) => (ulong)Bits(),
        nameof(Int128) => new Int128(random.Next64(), random.Next64()),
        nameof(BigInteger) => new BigInteger(random.Draw(Gen.Byte.Array[0, 40])),
        nameof(Half) => stockOnly ? (Half)random.Draw(Gen.Short) : BitConverter.Int16BitsToHalf((short)random.Next()),
        nameof(Single) => BitConverter.UInt32BitsToSingle(random.Next()),
        nameof(Double) => random.Pick(BitConverter.UInt64BitsToDouble(random.Next64()), -0d, double.NaN),
        nameof(Decimal) => new decimal(
            (int)Bits() | (stockOnly ? 1 : 0), (int)Bits(), (int)Bits(), random.Draw(Gen.Bool), (byte)random.Below(29)),
        nameof(Char) => (char)random.Next(),
        nameof(Rune) => new Rune(random.Draw(Gen.OneOf(Gen.Int[0, 0xD7FF], Gen.Int[0xE000, 0x10FFFF]))),
        nameof(String) => string.Concat(Enumerable.Range(0, random.Pick(0, 1, 3, 40)).Select(_ => Letter())),
        nameof(Guid) => new Guid(random.Draw(Gen.Byte.Array[16])),
        nameof(Uri) => new Uri(
            random.Pick("https://example.org/", "", "../") + random.Draw(Gen.String.AlphaNumeric), UriKind.RelativeOrAbsolute),
        nameof(Version) => new Version(random.Below(300), random.Below(300), random.Below(300)),
        nameof(DateTime) => new DateTime(random.Draw(Ticks), stockOnly ? DateTimeKind.Utc : random.Draw(Gen.Enum<DateTimeKind>())),
        nameof(DateTimeOffset) => new DateTimeOffset(
            (random.Draw(Ticks) / 2) + TimeSpan.TicksPerDay, TimeSpan.FromMinutes(random.Draw(Gen.Int[-840, 840]))),
        nameof(DateOnly) => DateOnly.FromDateTime(new DateTime(random.Draw(Ticks))),
        nameof(TimeOnly) => TimeOnly.FromDateTime(new DateTime(random.Draw(Ticks))),
        nameof(TimeSpan) => new TimeSpan(Bits()),
        nameof(BitArray) => new BitArray(random.Draw(Gen.Bool.Array[0, 20])),
        _ => null,
    };

    // Each width of integer has its own encoding, so all widths are equally likely.
    private long Bits() => (long)random.Next64() >> random.Below(64);

    private string Letter() => random.Below(4) switch
    {
        0 => Scalar(typeof(Rune))!.ToString()!,
        1 when !stockOnly => ((char)random.Draw(Gen.Int[0xD800, 0xDFFF])).ToString(),
        _ => random.Draw(Gen.Char.AlphaNumeric).ToString(),
    };

    private object Filled(Type type, int depth)
    {
        var value = RuntimeHelpers.GetUninitializedObject(type);

        // Only reflection could put a record in a cycle with itself.
        if (depth > 0 && !type.IsValueType && type.GetMethod("op_Equality") is null && type.Namespace != "System")
            _made.Add(value);
        foreach (var field in Faithful.FieldsOf(type))
            field.SetValue(value, field.IsDefined(typeof(IgnoreMemberAttribute)) ? LeftBehind : Of(field.FieldType, depth + 1));
        return value;
    }

    /// <summary>One of the <see cref="RandomKeys"/>, from few enough choices that some are equal.</summary>
    private object Key(MethodInfo make, int depth)
    {
        var key = make.Invoke(null, [random.Pick("a", "b", "key"), random.Below(3)])!;
        if (key.GetType().GetProperty("Links") is { } links)
        {
            _made.Add(key);
            links.SetValue(key, Of(links.PropertyType, depth + 1));
        }

        return key;
    }

    private Array ArrayOf(Type type, int depth)
    {
        var item = type.GetElementType()!;
        var array = type.GetArrayRank() == 1
            ? Array.CreateInstance(item, item.IsPrimitive && !stockOnly ? random.Pick(0, 2, 127, 128) : random.Below(4))
            : Array.CreateInstance(item, random.Below(3), random.Below(3));
        for (var i = 0; i < array.Length; i++)
            array.SetValue(Of(item, depth + 1), array.Rank == 1 ? [i] : new[] { i / array.GetLength(1), i % array.GetLength(1) });
        return array;
    }

    private object CollectionOf(Type type, int depth) => typeof(RandomValues)
        .GetMethod(type.GenericTypeArguments.Length == 1 ? nameof(Sequence) : nameof(Map), BindingFlags.NonPublic | BindingFlags.Instance)!
        .MakeGenericMethod(type.GenericTypeArguments)
        .Invoke(this, BindingFlags.DoNotWrapExceptions, binder: null, [type, depth], culture: null)!;

    private object Sequence<T>(Type type, int depth)
    {
        var items = (T[])ArrayOf(typeof(T[]), depth);
        var comparer = Comparer<T>();
        return Choose(
            type,
            () => items.ToList(),
            () => items.ToHashSet((IEqualityComparer<T>?)comparer),
            () => new Queue<T>(items),
            () => new Stack<T>(items),
            () => new LinkedList<T>(items),
            () => items.AsReadOnly(),
            () => new ConcurrentQueue<T>(items),
            () => items.ToImmutableArray(),
            () => items.ToImmutableList(),
            () => ImmutableStack.CreateRange(items),
            () => type.IsInterface ? items : new SortedSet<T>(items, (IComparer<T>?)comparer),
            () => type.IsInterface ? items : items.ToFrozenSet((IEqualityComparer<T>?)comparer));
    }

    private object Map<TKey, TValue>(Type type, int depth)
    {
        var comparer = Comparer<TKey>();
        var map = new Dictionary<TKey, TValue>((IEqualityComparer<TKey>?)comparer);
        foreach (var key in ArrayOf(typeof(TKey[]), depth).OfType<TKey>().Take(4))
            map[key] = (TValue)Of(typeof(TValue), depth + 1)!;
        return Choose(
            type,
            () => map,
            () => map.AsReadOnly(),
            () => new SortedDictionary<TKey, TValue>(map, (IComparer<TKey>?)comparer),
            () => new OrderedDictionary<TKey, TValue>(map, map.Comparer),
            () => new ConcurrentDictionary<TKey, TValue>(map, map.Comparer),
            () => map.ToImmutableSortedDictionary((IComparer<TKey>?)comparer),
            () => map.ToFrozenDictionary(map.Comparer));
    }

    // The default order of strings treats some different ones as equal, which a sorted dictionary would not accept.
    private StringComparer? Comparer<T>() =>
        typeof(T) == typeof(string) && !stockOnly ? random.Pick(StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase) : null;

    private object Choose(Type type, params Func<object>[] makers)
    {
        var start = stockOnly ? 0 : random.Below(makers.Length);
        return makers[start..].Concat(makers[..start]).Select(TryMake).First(type.IsInstanceOfType)!;

        static object? TryMake(Func<object> make)
        {
            try
            {
                return make();
            }
            catch (Exception error) when (error is ArgumentException or InvalidOperationException)
            {
                return null; // These items cannot be sorted.
            }
        }
    }
}
