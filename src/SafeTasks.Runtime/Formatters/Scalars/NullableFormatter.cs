using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Nil for no value. A value that is itself written as nil, such as a default ImmutableArray, is marked apart.</summary>
internal sealed class NullableFormatter<T>(Formatter<T> inner) : WireFormatter<T?>
    where T : struct
{
    public override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null)
            writer.WriteNil();
        else if (!inner.MayWriteNil)
            inner.Write(ref writer, value.Value, context);
        else
            WriteMarkingNil(ref writer, value.Value, context);
    }

    public override T? Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;
        if (!inner.MayWriteNil || !reader.TryReadExtension(Extension.PresentNil, out _))
            return inner.Read(ref reader, context);

        var nil = new WireReader(new[] { MessagePackCode.Nil }, context);
        return inner.Read(ref nil, context);
    }

    private void WriteMarkingNil(ref WireWriter writer, T value, WriteContext context)
    {
        var start = writer.Position;
        inner.Write(ref writer, value, context);
        writer.Flush();
        if (writer.Position == start + 1 && context.Buffer.WrittenSpan[^1] == MessagePackCode.Nil)
        {
            writer.Rewind(writer.Length - 1);
            writer.WriteExtension(Extension.PresentNil, []);
        }
    }
}
