using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>The steps that the formatters of everyday types share.</summary>
internal static class Coding
{
    /// <summary>Refuses a subclass, whose own state and behaviour would be cut off.</summary>
    public static void RequireExact<T>(this WriteContext context, T value)
        where T : class
    {
        if (value.GetType() != typeof(T))
            throw context.Subclass(value, typeof(T));
    }

    public static SafeTaskSerializationException Subclass(this WriteContext context, object value, Type type) => context.Refuse(
        $"it holds a {WriteContext.NameOf(value.GetType())}, a subclass of {type.Name} that would not arrive as it is. "
        + $"Ship a plain {type.Name}, or give the member a [MessagePackFormatter].");

    public static void ReadArrayOf(this ref WireReader reader, int length)
    {
        if (reader.ReadArrayHeader() != length)
            throw reader.Corrupt();
    }

    public static string ReadText(this ref WireReader reader) => reader.ReadString() ?? throw reader.Corrupt();

    /// <summary>Writes the position of a well-known instance, which people compare by reference. The order of these is stored.</summary>
    public static bool TryWriteInstance<T>(this ref WireWriter writer, T value, T[] instances)
        where T : class
    {
        for (var i = 0; i < instances.Length; i++)
        {
            if (ReferenceEquals(instances[i], value))
            {
                writer.Write(i);
                return true;
            }
        }

        return false;
    }

    /// <summary>The well-known instance that comes next, or null if something else does.</summary>
    public static T? ReadInstance<T>(this ref WireReader reader, T[] instances)
        where T : class
    {
        if (reader.NextType != MessagePackType.Integer)
            return null;

        var position = reader.ReadByte();
        return position < instances.Length ? instances[position] : throw reader.Corrupt();
    }
}
