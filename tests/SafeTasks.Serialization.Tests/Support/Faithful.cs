using System.Collections;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace SafeTasks.Serialization.Tests;

/// <summary>The oracle for "arrives unchanged". It compares fields and identity by reflection, and shares no code with the generator.</summary>
internal static class Faithful
{
    private const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly string[] Unordered = ["ConcurrentDictionary", "ImmutableDictionary", "ImmutableHashSet", "Frozen"];

    public static void Equal(object? sent, object? arrived)
    {
        if (FindDifference(sent, arrived, "") is { } difference)
            Assert.Fail(difference);
    }

    public static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : type.GetFields(Declared).Concat(FieldsOf(type.BaseType));

    public static string? FindDifference(object? sent, object? arrived, string path) => FindDifference(sent, arrived, path, new());

    private static string? FindDifference(object? sent, object? arrived, string path, ObjectPairs pairs)
    {
        if (sent is null || arrived is null)
            return sent == arrived ? null : $"{path}: sent {sent ?? "null"}, got {arrived ?? "null"}";

        var type = sent.GetType();
        if (Visible(type) != Visible(arrived.GetType()))
            return $"{path}: sent a {type}, got a {arrived.GetType()}";
        if (Exactly(sent) is { } exact)
            return exact.Equals(Exactly(arrived)) ? null : $"{path}: sent {exact}, got {Exactly(arrived)}";
        if (pairs.Meet(sent, arrived, out var mismatch))
            return mismatch is null ? null : $"{path}: {mismatch}";
        if (type.Name == "Broadcast`1")
            pairs = new();
        if ((!type.IsArray && !IsCollection(type)) || ItemsOf(sent) is not { } items)
            return CompareFields(sent, arrived, FieldsOf(type), path, pairs);

        var added = FieldsOf(type).Where(field => !IsFramework(field.DeclaringType!));
        return CompareFields(sent, arrived, added, path, pairs) ?? FindDifference(TraitsOf(sent), TraitsOf(arrived), $"{path} (comparer or shape)")
            ?? CompareItems(items, ItemsOf(arrived) ?? [], Unordered.Any(Visible(type).Name.StartsWith), path, pairs);
    }

    private static bool IsFramework(Type type) => type.Namespace?.StartsWith("System", StringComparison.Ordinal) == true;

    private static bool IsCollection(Type? type) =>
        type is not null && type != typeof(object) && type != typeof(ValueType) && (IsFramework(type) || IsCollection(type.BaseType));

    private static Type Visible(Type type) =>
        type.Namespace == "System.Collections.Frozen" && !type.IsPublic ? Visible(type.BaseType!) : type;

    /// <summary>All that a single value holds, where its own <c>Equals</c> would overlook some.</summary>
    private static object? Exactly(object value) => value switch
    {
        Half number => BitConverter.HalfToInt16Bits(number),
        float number => BitConverter.SingleToInt32Bits(number),
        double number => BitConverter.DoubleToInt64Bits(number),
        decimal number => string.Join(",", decimal.GetBits(number)),
        DateTime time => Unsafe.BitCast<DateTime, long>(time),
        Uri uri => (uri.OriginalString, uri.IsAbsoluteUri, uri.ToString()),
        string or BigInteger or Enum or Type => value,
        _ => value.GetType().IsPrimitive ? value : null,
    };

    private static List<object?>? ItemsOf(object value) => value.GetType().Name switch
    {
        "ImmutableArray`1" => null,
        "ArraySegment`1" when Property(value, "Array") is null => null,
        "Memory`1" or "ReadOnlyMemory`1" => ItemsOf(value.GetType().GetMethod("ToArray")!.Invoke(value, null)!),
        "PriorityQueue`2" => ItemsOf(Property(value, "UnorderedItems")!),
        _ => (value as IEnumerable)?.Cast<object?>().ToList(),
    };

    private static string TraitsOf(object collection)
    {
        if (collection is Array array)
            return string.Join("x", Enumerable.Range(0, array.Rank).Select(array.GetLength));
        if ((Property(collection, "Dictionary") ?? Property(collection, "Set")) is { } wrapped)
            return TraitsOf(wrapped);

        var comparer = Property(collection, "Comparer") ?? Property(collection, "KeyComparer");
        return StringComparer.IsWellKnownCultureAwareComparer(comparer as StringComparer, out var culture, out var options)
            ? string.Create(CultureInfo.InvariantCulture, $"culture '{culture.Name}' {options}")
            : comparer?.GetType().Name ?? "";
    }

    private static object? Property(object owner, string name) =>
        Visible(owner.GetType()).GetProperty(name, Declared & ~BindingFlags.DeclaredOnly)?.GetValue(owner);

    private static string? CompareFields(object sent, object arrived, IEnumerable<FieldInfo> fields, string path, ObjectPairs pairs) => fields
        .Select(field => FindDifference(field.GetValue(sent), field.GetValue(arrived), $"{path}.{field.Name}", pairs))
        .FirstOrDefault(difference => difference is not null);

    private static string? CompareItems(List<object?> sent, List<object?> arrived, bool isUnordered, string path, ObjectPairs pairs)
    {
        if (sent.Count != arrived.Count)
            return $"{path}: sent {sent.Count} items, got {arrived.Count}";
        if (!isUnordered)
            return sent.Select((item, i) => FindDifference(item, arrived[i], $"{path}[{i}]", pairs)).FirstOrDefault(found => found is not null);

        return sent.All(item => arrived.Any(other => pairs.Try(() => FindDifference(item, other, "", pairs) is null)))
            ? null
            : $"{path}: items differ";
    }
}
