using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Collections;

/// <summary>A collection class: nil for null, and otherwise one level of depth around its contents.</summary>
internal abstract class ContainerFormatter<T> : WireFormatter<T?>
    where T : class
{
    public sealed override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        context.Push(value);
        WriteContents(ref writer, value, context);
        context.Leave();
    }

    public sealed override T? Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;

        context.Push();
        var value = ReadContents(ref reader, context);
        context.Leave();
        return value;
    }

    protected abstract void WriteContents(ref WireWriter writer, T value, WriteContext context);

    protected abstract T ReadContents(ref WireReader reader, ReadContext context);
}
