using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

internal sealed class EnumFormatter<TEnum, TInteger>(Formatter<TInteger> integer) : WireFormatter<TEnum>
    where TEnum : struct, Enum
    where TInteger : struct
{
    public override void Write(ref WireWriter writer, TEnum value, WriteContext context) =>
        integer.Write(ref writer, Unsafe.BitCast<TEnum, TInteger>(value), context);

    public override TEnum Read(ref WireReader reader, ReadContext context) =>
        Unsafe.BitCast<TInteger, TEnum>(integer.Read(ref reader, context));
}
