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

/// <summary>Only how many may enter, which is at least one even if the sender holds it just now.</summary>
internal sealed class SemaphoreFormatter : ContainerFormatter<SemaphoreSlim>
{
    public static readonly SemaphoreFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, SemaphoreSlim value, WriteContext context) =>
        writer.Write(Math.Max(value.CurrentCount, 1));

    protected override SemaphoreSlim ReadContents(ref WireReader reader, ReadContext context) => new(reader.ReadInt32());
}

/// <summary>Only whether it may be entered recursively.</summary>
internal sealed class ReaderWriterLockFormatter : ContainerFormatter<ReaderWriterLockSlim>
{
    public static readonly ReaderWriterLockFormatter Instance = new();

    protected override void WriteContents(ref WireWriter writer, ReaderWriterLockSlim value, WriteContext context) =>
        writer.Write(value.RecursionPolicy == LockRecursionPolicy.SupportsRecursion);

    protected override ReaderWriterLockSlim ReadContents(ref WireReader reader, ReadContext context) =>
        new(reader.ReadBoolean() ? LockRecursionPolicy.SupportsRecursion : LockRecursionPolicy.NoRecursion);
}
