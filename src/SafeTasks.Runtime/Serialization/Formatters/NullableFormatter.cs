using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>Nil for no value. A value that is itself written as nil, such as a default ImmutableArray, is marked apart.</summary>
internal sealed class NullableFormatter<T>(Formatter<T> inner) : Formatter<T?>
    where T : struct
{
    public override void Write(ref MessagePackWriter writer, T? value, WriteContext context)
    {
        if (value is null)
            writer.WriteNil();
        else if (!inner.MayWriteNil)
            inner.Write(ref writer, value.Value, context);
        else
            WriteMarkingNil(ref writer, value.Value, context);
    }

    public override T? Read(ref MessagePackReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;
        if (!inner.MayWriteNil || !reader.TryReadExtension(Extension.PresentNil, out _))
            return inner.Read(ref reader, context);

        var nil = new MessagePackReader(new[] { MessagePackCode.Nil });
        return inner.Read(ref nil, context);
    }

    private void WriteMarkingNil(ref MessagePackWriter writer, T value, WriteContext context)
    {
        writer.Flush();
        var start = context.Buffer.Length;
        inner.Write(ref writer, value, context);
        writer.Flush();
        if (context.Buffer.Written.Span[start] == MessagePackCode.Nil)
        {
            context.Buffer.Length = start;
            writer.WriteExtension(Extension.PresentNil, []);
        }
    }
}
