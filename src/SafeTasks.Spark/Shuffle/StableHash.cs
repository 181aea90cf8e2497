using System.Collections.Concurrent;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Spark;

/// <summary>
/// A hash that is equal for equal keys in every process, which neither <c>GetHashCode</c> nor a key's bytes are. A part of a key whose
/// <c>Equals</c> is its author's own adds nothing, since nothing is known of what that ignores.
/// </summary>
internal static class StableHash
{
    private const uint GoldenRatio = 0x9E3779B9;
    private const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> ComparedFields = [];

    public static int BucketOf(object? key, int buckets) => (int)(((ulong)(Of(key) * GoldenRatio) * (uint)buckets) >> 32);

    private static uint Of(object? key) => key switch
    {
        null => 0,
        string text => Of(text),

        // Their own hash codes have no seed, and already agree with Equals on 1.0m and 1.00m, on 0.0 and -0.0, and on offsets.
        Enum or decimal or Half or Guid or DateTime or DateTimeOffset or DateOnly or TimeOnly or TimeSpan => (uint)key.GetHashCode(),
        _ when key.GetType().IsPrimitive => (uint)key.GetHashCode(),
        BigInteger or Int128 or UInt128 => Of(((IFormattable)key).ToString("X", null)),
        _ => ComparedFields.GetOrAdd(key.GetType(), FindComparedFields).Aggregate(0u, (hash, field) => Mix(hash, Of(field.GetValue(key)))),
    };

    private static uint Of(string text)
    {
        var hash = 1u;
        foreach (var letter in text)
            hash = Mix(hash, letter);

        return hash;
    }

    private static uint Mix(uint hash, uint value) => BitOperations.RotateLeft(hash * GoldenRatio, 13) + value;

    private static FieldInfo[] FindComparedFields(Type type) =>
        ComparesItsFields(type) ? [.. type.AllFields().OrderBy(field => field.Name, StringComparer.Ordinal)] : [];

    private static bool ComparesItsFields(Type type)
    {
        if (type.Assembly == typeof(ITuple).Assembly && type.IsAssignableTo(typeof(ITuple)))
            return true;

        // That leaves records, whose Equals the compiler wrote at every level, and structs that have none.
        for (var level = type; level != typeof(object) && level != typeof(ValueType); level = level.BaseType!)
        {
            var equals = level.GetMethods(Declared).Where(method => method.Name.Split('.')[^1] == nameof(Equals)).ToList();
            if ((equals.Count == 0 && !type.IsValueType) || !equals.All(method => method.IsDefined(typeof(CompilerGeneratedAttribute))))
                return false;
        }

        return true;
    }
}
