using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A formatter, for a caller that cannot name its type.</summary>
internal interface IUntypedFormatter
{
    Type Type { get; }

    void WriteObject(ref WireWriter writer, object value, WriteContext context);

    object? ReadObject(ref WireReader reader, ReadContext context);
}
