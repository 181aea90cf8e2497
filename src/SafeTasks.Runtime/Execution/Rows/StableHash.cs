using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Engine;

/// <summary>
/// A hash of every bit that a key's <c>Equals</c> compares, which is equal for equal keys in every process. Neither <c>GetHashCode</c>
/// nor a key's bytes are that. A part whose <c>Equals</c> is its author's own adds nothing, since nothing is known of what that ignores.
/// </summary>
internal static class StableHash
{
    private const int MostLevels = 8;

    private static readonly ConditionalWeakTable<Type, FieldInfo[]> ComparedFields = [];

    public static int BucketOf(object? key, int buckets) => (int)Math.BigMul(Of(key) * KeyHash.GoldenRatio, (ulong)buckets, out _);

    public static ulong Of(object? key) => Of(key, MostLevels);

    // The framework's own hash codes fold 64 bits into 32, but they have no seed, and agree with Equals on 1.0m and 1.00m.
    private static ulong Of(object? key, int levels) => key switch
    {
        null => 0,
        long number => (ulong)number,
        ulong number => number,
        nint number => (ulong)number,
        nuint number => number,
        double number => number == 0 || double.IsNaN(number) ? 0 : BitConverter.DoubleToUInt64Bits(number),
        string text => Of(text),
        DateTime time => (ulong)time.Ticks,
        DateTimeOffset time => (ulong)time.UtcTicks,
        TimeSpan time => (ulong)time.Ticks,
        TimeOnly time => (ulong)time.Ticks,
        Guid id => Of(Unsafe.BitCast<Guid, UInt128>(id)),
        Int128 number => Of((UInt128)number),
        UInt128 number => Of(number),
        decimal number => Add(Of((UInt128)decimal.Abs(number)), (uint)number.GetHashCode()),
        BigInteger number => Of(number.ToString("X", null)),
        Complex number => Add(Of(number.Real, levels), Of(number.Imaginary, levels)),
        Enum value => Of(Convert.ChangeType(value, value.GetTypeCode(), provider: null), levels),
        _ when key is Half or DateOnly || key.GetType().IsPrimitive => (uint)key.GetHashCode(),
        _ => levels == 0 ? 0 : OfParts(key, levels - 1),
    };

    private static ulong OfParts(object key, int levels)
    {
        var hash = 1ul;
        if (key is ITuple tuple && key.GetType().Assembly == typeof(ITuple).Assembly)
        {
            for (var i = 0; i < tuple.Length; i++)
                hash = Add(hash, Of(tuple[i], levels));
        }
        else
        {
            foreach (var field in ComparedFields.GetOrAdd(key.GetType(), FindComparedFields))
                hash = Add(hash, Of(field.GetValue(key), levels));
        }

        return hash;
    }

    private static ulong Of(UInt128 number) => Add((ulong)(number >> 64), (ulong)number);

    private static ulong Of(string text)
    {
        var hash = 1ul;
        foreach (var letter in text)
            hash = Add(hash, letter);

        return hash;
    }

    private static ulong Add(ulong hash, ulong part) => KeyHash.Mix(hash) + part;

    // Native AOT may hide an Equals from reflection.
    private static FieldInfo[] FindComparedFields(Type type) => RuntimeFeature.IsDynamicCodeCompiled && ComparesItsFields(type)
        ? [.. type.AllFields().OrderBy(field => field.Name, StringComparer.Ordinal)]
        : [];

    /// <summary>True of records whose <c>Equals</c> the compiler wrote at every level, and of structs that have none.</summary>
    private static bool ComparesItsFields(Type type)
    {
        for (var level = type; level != typeof(object) && level != typeof(ValueType); level = level.BaseType!)
        {
            var equals = level.OwnMethods().Where(method => method.Name.Split('.')[^1] == nameof(Equals)).ToList();
            if ((equals.Count == 0 && !type.IsValueType) || !equals.All(method => method.IsDefined(typeof(CompilerGeneratedAttribute))))
                return false;
        }

        return true;
    }
}
