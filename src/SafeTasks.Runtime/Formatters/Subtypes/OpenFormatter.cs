using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A type that has values of its own and subtypes too. Its own keep their bytes, and only a subtype's get a mark.</summary>
internal sealed class OpenFormatter<T>(Formatter<T?> exact, SubtypeFormatter<T> subtypes) : WireFormatter<T?>, ISubtypeList
    where T : class
{
    public override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null || value.GetType() == typeof(T) || exact.IsStaticInstance(value)
            || subtypes.Find(value, context) is not { } found)
        {
            exact.Write(ref writer, value, context);
            return;
        }

        WriteSubtype(ref writer, value, found, context);
    }

    public Subtype[] ListSubtypes() => [.. subtypes.ListSubtypes(), .. ISubtypeList.Of(exact)];

    public static void WriteSubtype(ref WireWriter writer, T value, Subtype found, WriteContext context)
    {
        context.NeedFormat(3, "a subtype that is not in a declared list");
        writer.WriteArrayHeader(2);
        writer.WriteExtension(Extension.Subtype, []);
        SubtypeFormatter<T>.Write(ref writer, value, found, context);
    }

    public override T? Read(ref WireReader reader, ReadContext context)
    {
        if (!reader.TryReadMark(Extension.Subtype, out _, out var values))
            return exact.Read(ref reader, context);

        context.Require(values == 1);
        return subtypes.Read(ref reader, context) ?? throw context.Corrupt();
    }
}
