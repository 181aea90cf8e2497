using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// The .NET value inside a JSON value, which keeps its type: a 1 that was an int is not a long on the worker.
/// Null, booleans, strings, longs and doubles stand alone. The others are <c>[code, value]</c>.
/// </summary>
internal static class BoxedValue
{
    /// <summary>A type's position here is its code, which is stored.</summary>
    private static readonly Box[] Coded =
    [
        Of(Formatters.Int32), Of(Formatters.Decimal), Of(Formatters.Single), Of(Formatters.DateTime), Of(Formatters.DateTimeOffset),
        Of(Formatters.Guid), Of(Formatters.TimeSpan), Of(Formatters.Char), Of(Formatters.Byte), Of(Formatters.SByte),
        Of(Formatters.Int16), Of(Formatters.UInt16), Of(Formatters.UInt32), Of(Formatters.UInt64), Of(Formatters.Bytes),
        Of(Formatters.Uri), Of(Formatters.BigInteger), Of(Formatters.DateOnly), Of(Formatters.TimeOnly), Of(Formatters.Version),
        Of(Formatters.Half), Of(Formatters.Int128), Of(Formatters.UInt128),
    ];

    /// <summary>False, with nothing written, for a value of any other type.</summary>
    public static bool TryWrite(ref WireWriter writer, object? value, WriteContext context)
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
        }

        for (var code = 0; code < Coded.Length; code++)
        {
            if (Coded[code].Type == value.GetType())
            {
                writer.WriteArrayHeader(2);
                writer.Write(code);
                Coded[code].Write(ref writer, value, context);
                return true;
            }
        }

        return false;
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
                return code < Coded.Length ? Coded[code].Read(ref reader, context) : throw context.Corrupt();
            default:
                return reader.ReadString();
        }
    }

    private static Box<T> Of<T>(Formatter<T> formatter) => new(formatter);

    private abstract class Box(Type type)
    {
        public Type Type => type;

        public abstract void Write(ref WireWriter writer, object value, WriteContext context);

        public abstract object? Read(ref WireReader reader, ReadContext context);
    }

    private sealed class Box<T>(Formatter<T> formatter) : Box(typeof(T))
    {
        public override void Write(ref WireWriter writer, object value, WriteContext context) =>
            formatter.Write(ref writer, (T)value, context);

        public override object? Read(ref WireReader reader, ReadContext context) => formatter.Read(ref reader, context);
    }
}
