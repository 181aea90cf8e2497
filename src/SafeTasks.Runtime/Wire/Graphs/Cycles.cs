using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

/// <summary>Keeps the identity of a class whose objects can lead back to themselves.</summary>
public abstract class Cycles
{
    private protected const DynamicallyAccessedMemberTypes Blank =
        FieldCopier.Fields | DynamicallyAccessedMemberTypes.PublicConstructors | DynamicallyAccessedMemberTypes.NonPublicConstructors;

    [DynamicallyAccessedMembers(Blank)]
    private readonly Type? _type;
    private readonly FieldCopier? _copier;
    private Path? _lastPath;

    private protected Cycles([DynamicallyAccessedMembers(Blank)] Type? type)
    {
        _type = type;
        _copier = type is null ? null : new FieldCopier(type);
    }

    /// <summary>How a refusal starts the path in an object that is written apart from the capture or row that leads to it.</summary>
    internal string PathFrom(string? origin)
    {
        if (_lastPath is not { } last || last.Origin != origin)
            _lastPath = last = new(origin, $"{origin}{(origin is null ? "" : ".")}({WriteContext.NameOf(_type!)})");
        return last.Text;
    }

    internal object MakeBlank() => RuntimeHelpers.GetUninitializedObject(_type!);

    [SuppressMessage("Usage", "CA1816:Dispose methods should call SuppressFinalize", Justification = "The blank owns the state now.")]
    internal void Fill(object blank, object read)
    {
        _copier!.Copy(read, blank);
        GC.SuppressFinalize(read);
    }

    internal abstract void Write(ref WireWriter writer, object value, WriteContext context);

    internal abstract object? Read(ref WireReader reader, ReadContext context);

    private sealed record Path(string? Origin, string Text);
}

/// <inheritdoc/>
/// <param name="formatter">Writes and reads the members.</param>
/// <param name="type">The class, named in a way that trimming can follow.</param>
public sealed class Cycles<T>(Formatter<T> formatter, [DynamicallyAccessedMembers(Cycles.Blank)] Type? type) : Cycles(type)
    where T : class
{
    /// <summary>Writes a reference in place of an object that is written elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryWriteReference(ref WireWriter writer, T value, WriteContext context) =>
        context.Graph is { } graph && graph.TryRefer(ref writer, value, typeof(T), this, context);

    /// <summary>Reads an object that is reached more than once, or finds it, even before all of it has been read.</summary>
    public T ReadReference(ref WireReader reader, ReadContext context) => context.Graph!.Read(ref reader, formatter, this, context);

    internal override void Write(ref WireWriter writer, object value, WriteContext context) =>
        formatter.Write(ref writer, (T)value, context);

    internal override object? Read(ref WireReader reader, ReadContext context) => formatter.Read(ref reader, context);
}
