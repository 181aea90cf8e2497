using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

internal sealed class EnumFormatter<TEnum, TInteger>(Formatter<TInteger> integer) : Formatter<TEnum>
    where TEnum : struct, Enum
    where TInteger : struct
{
    public override void Write(ref MessagePackWriter writer, TEnum value, WriteContext context) =>
        integer.Write(ref writer, Unsafe.BitCast<TEnum, TInteger>(value), context);

    public override TEnum Read(ref MessagePackReader reader, ReadContext context) =>
        Unsafe.BitCast<TInteger, TEnum>(integer.Read(ref reader, context));
}
