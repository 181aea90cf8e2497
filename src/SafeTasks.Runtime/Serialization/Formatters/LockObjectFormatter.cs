using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

namespace SafeTasks.Serialization;

/// <summary>A field of type <see cref="object"/> that is taken for a lock. Only its value shows that it really holds nothing.</summary>
internal sealed class LockObjectFormatter : ContainerFormatter<object>
{
    public static readonly LockObjectFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, object value, WriteContext context)
    {
        if (value.GetType() != typeof(object))
        {
            throw context.Refuse($"it is declared as object and holds a {WriteContext.NameOf(value.GetType())}, and no type names go "
                + "on the wire. Give the type that holds it a formatter, with [assembly: MessagePackFormatterFor].");
        }

        writer.WriteArrayHeader(0);
    }

    protected override object ReadContents(ref WireReader reader, ReadContext context) =>
        reader.ReadArrayHeader() == 0 ? new object() : throw context.Corrupt();
}
