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
    private const int BytesForOneValue = 64, MostValuesForScratch = 1024;

    private static readonly ConditionalWeakTable<Type, FieldInfo[]> Fields = [];

    // A short digest is taken of every row, and these would be most of what it allocates.
    [ThreadStatic]
    private static (HashSet<object> Seen, Queue<object?> Waiting)? s_scratch;

    /// <param name="root">The object. None of its own code runs.</param>
    /// <param name="mostValues">How many values to look at, nearest first.</param>
    public static int Of(object root, long mostValues = long.MaxValue)
    {
        var (seen, waiting) = mostValues <= MostValuesForScratch ? s_scratch ??= NewScratch() : NewScratch();
        try
        {
            waiting.Enqueue(root);
            return Walk(waiting, seen, mostValues);
        }
        finally
        {
            seen.Clear();
            waiting.Clear();
        }
    }

    private static (HashSet<object>, Queue<object?>) NewScratch() => (new(ReferenceEqualityComparer.Instance), new());

    private static int Walk(Queue<object?> waiting, HashSet<object> seen, long mostValues)
    {
        var digest = new HashCode();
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
                digest.AddBytes(BytesOf(array, BytesForOneValue * Math.Min(left, int.MaxValue)));
            else
                EnqueueParts(value, waiting, left);
        }

        return digest.ToHashCode();
    }

    // The framework's other classes lead to all of the process, and a lazy query changes by being read.
    private static bool IsData(object value) => value is not (Delegate or Task or IEnumerator)
        && value.GetType() is var type
        && (value is ValueType or Array or StringBuilder or MemoryStream || type.IsGenericType || !type.IsFramework());

    private static void EnqueueParts(object value, Queue<object?> waiting, long most)
    {
        if (value is Array array)
        {
            for (var items = array.GetEnumerator(); waiting.Count < most && items.MoveNext();)
                waiting.Enqueue(items.Current);
            return;
        }

        var fields = Fields.GetOrAdd(value.GetType(), FieldsOf);
        for (var i = 0; waiting.Count < most && i < fields.Length; i++)
            waiting.Enqueue(fields[i].GetValue(value));
    }

    private static FieldInfo[] FieldsOf(Type type) => [.. type.AllFields().Where(field => !field.FieldType.IsPointer)];

    private static ReadOnlySpan<byte> BytesOf(Array array, long most)
    {
        var length = array.LongLength * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle);
        ref var first = ref MemoryMarshal.GetArrayDataReference(array);
        return MemoryMarshal.CreateReadOnlySpan(ref first, int.CreateSaturating(Math.Min(length, most)));
    }
}
