using System.ComponentModel;

namespace SafeTasks.CompilerServices;

/// <summary>How one argument of a plain job is written and read. Null stands for one that is left to Hangfire's JSON.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class JobArgument
{
    private JobArgument(int position, string name, Type type, Type?[] holds)
    {
        (Position, Name) = (position, name);
        Type = Nullable.GetUnderlyingType(type) ?? type;
        Holds = [.. holds.OfType<Type>()];
    }

    internal int Position { get; }

    internal string Name { get; }

    internal Type Type { get; }

    internal Type[] Holds { get; }

    /// <summary>Describes an argument.</summary>
    /// <param name="position">Its place among the method's parameters.</param>
    /// <param name="name">The parameter's name, for messages.</param>
    /// <param name="formatter">That of its type, made nullable.</param>
    /// <param name="holds">The types that the formatter writes, to be checked against the app's JSON settings.</param>
    public static JobArgument Of<T>(int position, string name, Formatter<T> formatter, params Type?[] holds) =>
        new Typed<T>(position, name, formatter, holds);

    internal abstract void Write(ref WireWriter writer, object? value, WriteContext context);

    internal abstract object? Read(ref WireReader reader, ReadContext context);

    private sealed class Typed<T>(int position, string name, Formatter<T> formatter, Type?[] holds)
        : JobArgument(position, name, typeof(T), holds)
    {
        internal override void Write(ref WireWriter writer, object? value, WriteContext context) =>
            formatter.Write(ref writer, (T)value!, context.At(Name));

        internal override object? Read(ref WireReader reader, ReadContext context) =>
            context.IsAbsent(ref reader) ? null : formatter.Read(ref reader, context.At(Name));
    }
}
