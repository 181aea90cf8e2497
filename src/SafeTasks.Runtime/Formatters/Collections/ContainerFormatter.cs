using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Collections;

/// <summary>A collection class: nil for null, a reference if it was met before, or else its contents, one level deeper.</summary>
internal abstract class ContainerFormatter<T> : WireFormatter<T?>
    where T : class
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public sealed override void Write(ref WireWriter writer, T? value, WriteContext context)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        if (context.Graph is { } graph && HasIdentity(value))
        {
            WriteTracked(ref writer, value, graph, context);
            return;
        }

        context.Push();
        WriteContents(ref writer, value, context);
        context.Leave();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public sealed override T? Read(ref WireReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;
        if (context.IsReference(ref reader))
            return context.ReadReference(ref reader, this);

        context.Push();
        var value = ReadContents(ref reader, context);
        context.Leave();
        return value;
    }

    /// <summary>Formatters that give a value the same family read it as the same type, so they can share it.</summary>
    internal virtual Type FamilyOf(T value, WriteContext context) => typeof(T);

    /// <summary>False for a value that the framework hands to everyone, such as an empty array.</summary>
    protected virtual bool HasIdentity(T value) => true;

    protected abstract void WriteContents(ref WireWriter writer, T value, WriteContext context);

    protected abstract T ReadContents(ref WireReader reader, ReadContext context);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteTracked(ref WireWriter writer, T value, GraphWriter graph, WriteContext context)
    {
        var entry = graph.EnterCollection(ref writer, value, FamilyOf(value, context), context);
        if (entry == GraphWriter.Referred)
            return;

        context.Push();
        WriteContents(ref writer, value, context);
        context.Leave();
        graph.LeaveCollection(entry);
    }
}
