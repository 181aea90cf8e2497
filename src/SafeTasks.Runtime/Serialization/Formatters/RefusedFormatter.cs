using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

internal sealed class RefusedFormatter<T>(string reason) : Formatter<T>
{
    public override void Write(ref MessagePackWriter writer, T value, WriteContext context) => throw context.Refuse(reason);

    public override T Read(ref MessagePackReader reader, ReadContext context) => throw context.Refuse(reason);
}
