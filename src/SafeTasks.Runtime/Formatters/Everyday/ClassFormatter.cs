using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Everyday;

/// <summary>An immutable class that is compared by value, so that nobody can tell one object from an equal copy. Nil for null.</summary>
internal abstract class ClassFormatter<T> : WireFormatter<T?>
    where T : class
{
    public sealed override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null)
            writer.WriteNil();
        else
            WriteContents(ref writer, value, context);
    }

    public sealed override T? Read(ref WireReader reader, ReadContext context) =>
        reader.TryReadNil() ? null : ReadContents(ref reader, context);

    protected abstract void WriteContents(ref WireWriter writer, T value, WriteContext context);

    protected abstract T ReadContents(ref WireReader reader, ReadContext context);
}

/// <summary>A member that is declared as a subclass, such as <c>UTF8Encoding</c>, with the formatter of the whole family.</summary>
internal sealed class SubclassFormatter<T, TBase>(Formatter<TBase?> family) : WireFormatter<T?>
    where T : class, TBase
    where TBase : class
{
    public override void Write(ref WireWriter writer, T? value, WriteContext context) => family.Write(ref writer, value, context);

    public override T? Read(ref WireReader reader, ReadContext context) =>
        family.Read(ref reader, context) is { } value ? value as T ?? throw context.Corrupt() : null;
}
