using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Reads the rows that a <see cref="RowWriter{T}"/> wrote. A chunk is one MessagePack array.</summary>
internal static class RowCodec
{
    /// <summary>What a refusal calls a row.</summary>
    public const string Name = "row";

    public static T[] Read<T>(Formatter<T> formatter, ReadOnlyMemory<byte> chunk, string taskId, SafeTaskSerializerOptions options) =>
        ValueCodec.Read(new ChunkFormatter<T>(formatter), chunk, Name, taskId, options);

    private sealed class ChunkFormatter<T>(Formatter<T> row) : WireFormatter<T[]>
    {
        public override void Write(ref WireWriter writer, T[] value, WriteContext context)
        {
            writer.WriteArrayHeader(value.Length);
            row.WriteItems(ref writer, value, context);
        }

        public override T[] Read(ref WireReader reader, ReadContext context) =>
            row.ReadItems(ref reader, reader.ReadArrayHeader(), context);
    }
}
