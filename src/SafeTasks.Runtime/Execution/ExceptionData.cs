using System.Collections;
using System.Globalization;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Everyday;

namespace SafeTasks.Engine;

/// <summary>Carries <see cref="Exception.Data"/> to the driver. Plain values keep their types, and any other becomes its text.</summary>
internal static class ExceptionData
{
    private const int MaxEntries = 100;
    private const int MaxEntryBytes = 64 * 1024;

    private static readonly PlainFormatter Formatter = new();

    /// <summary>Each key followed by its value: those of the exception, and then those of its inner exceptions.</summary>
    public static byte[][] Encode(Exception exception)
    {
        try
        {
            return [.. EntriesOf(exception).Take(MaxEntries).SelectMany(entry => new[] { Encode(entry.Key), Encode(entry.Value) })];
        }
        catch (Exception error)
        {
            // Data is virtual, and the failure must be reported all the same.
            return [Encode(nameof(exception.Data)), Encode($"(reading it threw {error.GetType()})")];
        }
    }

    /// <summary>Where two exceptions have the same key, the outer one's value is kept.</summary>
    public static void Decode(byte[][] encoded, IDictionary into)
    {
        foreach (var entry in encoded.Select(Decode).Chunk(2))
        {
            if (entry is [{ } key, var value] && !into.Contains(key))
                into[key] = value;
        }
    }

    private static IEnumerable<DictionaryEntry> EntriesOf(Exception outermost)
    {
        for (var exception = outermost; exception is not null; exception = exception.InnerException)
        {
            foreach (DictionaryEntry entry in exception.Data)
                yield return entry;
        }
    }

    private static byte[] Encode(object? value)
    {
        try
        {
            return ValueCodec.Write(Formatter, value, taskId: "", SafeTaskSerializerOptions.Default, maxBytes: MaxEntryBytes);
        }
        catch (SafeTaskSerializationException)
        {
            return Encode($"(a {value?.GetType()} that passes {MaxEntryBytes} bytes, or cannot be written)");
        }
    }

    private static object? Decode(byte[] value) => ValueCodec.Read(Formatter, value, "Data", taskId: "", SafeTaskSerializerOptions.Default);

    private sealed class PlainFormatter : WireFormatter<object?>
    {
        public override void Write(ref WireWriter writer, object? value, WriteContext context)
        {
            if (!BoxedValue.TryWrite(ref writer, value, context))
                writer.Write(Convert.ToString(value, CultureInfo.InvariantCulture));
        }

        public override object? Read(ref WireReader reader, ReadContext context) => BoxedValue.Read(ref reader, context);
    }
}
