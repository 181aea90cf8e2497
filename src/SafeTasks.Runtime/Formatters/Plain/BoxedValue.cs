using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// A single value that keeps its type, as inside a JSON value: a 1 that was an int is not a long on the worker.
/// Null, booleans, strings, longs and doubles stand alone. The others are <c>[code, value]</c>.
/// </summary>
internal static class BoxedValue
{
    /// <summary>A type's position here is its code, which is stored. <see cref="PlainTypes"/> goes on from the last.</summary>
    public static readonly PlainType[] Coded =
    [
        PlainType.Common(Formatters.Int32), PlainType.Common(Formatters.Decimal), PlainType.Of(Formatters.Single),
        PlainType.Common(Formatters.DateTime), PlainType.Of(Formatters.DateTimeOffset), PlainType.Common(Formatters.Guid),
        PlainType.Of(Formatters.TimeSpan), PlainType.Of(Formatters.Char), PlainType.Of(Formatters.Byte), PlainType.Of(Formatters.SByte),
        PlainType.Of(Formatters.Int16), PlainType.Of(Formatters.UInt16), PlainType.Of(Formatters.UInt32), PlainType.Of(Formatters.UInt64),
        PlainType.Of(Formatters.Bytes), PlainType.Of(Formatters.Uri), PlainType.Of(Formatters.BigInteger),
        PlainType.Of(Formatters.DateOnly), PlainType.Of(Formatters.TimeOnly), PlainType.Of(Formatters.Version),
        PlainType.Of(Formatters.Half), PlainType.Of(Formatters.Int128), PlainType.Of(Formatters.UInt128),
    ];

    /// <summary>False, with nothing written, for a value of any other type.</summary>
    public static bool TryWrite(ref WireWriter writer, object? value, WriteContext context)
    {
        if (TryWriteAlone(ref writer, value))
            return true;

        for (var code = 0; code < Coded.Length; code++)
        {
            if (Coded[code].Formatter.Type == value!.GetType())
            {
                writer.WriteArrayHeader(2);
                writer.Write(code);
                Coded[code].Formatter.WriteObject(ref writer, value, context);
                return true;
            }
        }

        return false;
    }

    /// <summary>False, with nothing written, for a value that needs a code.</summary>
    public static bool TryWriteAlone(ref WireWriter writer, object? value)
    {
        switch (value)
        {
            case null or string:
                writer.Write((string?)value);
                return true;
            case bool truth:
                writer.Write(truth);
                return true;
            case long integer:
                writer.Write(integer);
                return true;
            case double number:
                writer.Write(number);
                return true;
            default:
                return false;
        }
    }

    public static object? Read(ref WireReader reader, ReadContext context)
    {
        switch (reader.NextType)
        {
            case MessagePackType.Boolean:
                return reader.ReadBoolean();
            case MessagePackType.Integer:
                return reader.ReadInt64();
            case MessagePackType.Float:
                return reader.ReadDouble();
            case MessagePackType.Array:
                reader.ReadArrayOf(2);
                var code = reader.ReadByte();
                return code < Coded.Length ? Coded[code].Formatter.ReadObject(ref reader, context) : throw context.Corrupt();
            default:
                return reader.ReadString();
        }
    }
}
