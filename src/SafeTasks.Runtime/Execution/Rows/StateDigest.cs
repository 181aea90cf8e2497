using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Engine;

/// <summary>A number that changes when an object or what it holds does. It serves for rows that cannot be encoded.</summary>
internal static class StateDigest
{
    private const int BytesForOneValue = 64;

    private static readonly ConditionalWeakTable<Type, FieldInfo[]> Fields = [];

    /// <param name="root">The object. None of its own code runs.</param>
    /// <param name="mostValues">How many values to look at, nearest first.</param>
    public static int Of(object root, long mostValues = long.MaxValue)
    {
        var digest = new HashCode();
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Queue<object?>([root]);
        for (var left = mostValues; left > 0 && waiting.TryDequeue(out var value); left--)
        {
            if (value is null or Enum || value.GetType().IsPrimitive)
            {
                digest.Add(value);
                continue;
            }

            digest.Add(value is ValueType ? 0 : RuntimeHelpers.GetHashCode(value));
            if (!IsData(value) || (value is not ValueType && !seen.Add(value)))
                continue;

            if (value is Array array && array.GetType().GetElementType()!.IsPrimitive)
            {
                digest.AddBytes(BytesOf(array, BytesForOneValue * Math.Min(left, int.MaxValue)));
                continue;
            }

            foreach (var part in PartsOf(value).Take(int.CreateSaturating(left - waiting.Count)))
                waiting.Enqueue(part);
        }

        return digest.ToHashCode();
    }

    // The framework's other classes lead to all of the process, and a lazy query changes by being read.
    private static bool IsData(object value) => value is not (Delegate or Task or IEnumerator)
        && value.GetType() is var type
        && (value is ValueType or Array or StringBuilder or MemoryStream || type.IsGenericType || !type.IsFramework());

    private static IEnumerable<object?> PartsOf(object value) => value is Array array
        ? array.Cast<object?>()
        : Fields.GetOrAdd(value.GetType(), FieldsOf).Select(field => field.GetValue(value));

    private static FieldInfo[] FieldsOf(Type type) => [.. type.AllFields().Where(field => !field.FieldType.IsPointer)];

    private static ReadOnlySpan<byte> BytesOf(Array array, long most)
    {
        var length = array.LongLength * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle);
        ref var first = ref MemoryMarshal.GetArrayDataReference(array);
        return MemoryMarshal.CreateReadOnlySpan(ref first, int.CreateSaturating(Math.Min(length, most)));
    }
}
