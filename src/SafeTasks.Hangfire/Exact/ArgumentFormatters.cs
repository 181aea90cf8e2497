using Hangfire.Common;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Everyday;

namespace SafeTasks.Hangfire.Exact;

internal sealed class BoxedFormatter : WireFormatter<object?>
{
    public override void Write(ref WireWriter writer, object? value, WriteContext context)
    {
        if (!BoxedValue.TryWrite(ref writer, value, context))
            throw context.Refuse($"it is a {WriteContext.NameOf(value!.GetType())}, which the call does not show. Declare its real type.");
    }

    public override object? Read(ref WireReader reader, ReadContext context) => BoxedValue.Read(ref reader, context);
}

internal sealed class JsonFormatter<T> : WireFormatter<T>
{
    public override void Write(ref WireWriter writer, T value, WriteContext context) =>
        writer.Write(SerializationHelper.Serialize(value, SerializationOption.User));

    public override T Read(ref WireReader reader, ReadContext context) =>
        SerializationHelper.Deserialize<T>(reader.ReadString(), SerializationOption.User);
}
