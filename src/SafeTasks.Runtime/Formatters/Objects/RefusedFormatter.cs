using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

internal sealed class RefusedFormatter<T>(string reason) : WireFormatter<T>
{
    public override void Write(ref WireWriter writer, T value, WriteContext context) => throw context.Refuse(reason);

    public override T Read(ref WireReader reader, ReadContext context) => throw context.Refuse(reason);
}
