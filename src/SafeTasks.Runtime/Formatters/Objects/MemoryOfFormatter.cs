using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A struct of numbers that lays out its own memory, so that its fields may overlap or leave bytes out.</summary>
internal sealed class MemoryOfFormatter<T> : WireFormatter<T>
    where T : struct
{
    public override void Write(ref WireWriter writer, T value, WriteContext context) =>
        writer.WriteBinary(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public override T Read(ref WireReader reader, ReadContext context)
    {
        var bytes = reader.ReadBinary();
        context.Require(bytes.Length == Unsafe.SizeOf<T>());
        return MemoryMarshal.Read<T>(bytes);
    }
}
