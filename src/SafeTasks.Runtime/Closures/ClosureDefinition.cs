using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

/// <summary>The part of a generated task definition that writes and reads its closure.</summary>
public abstract partial class ClosureDefinition<TClosure> : TaskDefinition
    where TClosure : class, ITaskClosure
{
    private protected ClosureDefinition(TaskIdentity identity)
        : base(identity)
    {
    }

    internal sealed override Type ClosureType => typeof(TClosure);

    /// <summary>Whether the captures can lead to one object twice. If not, no object is tracked.</summary>
    protected virtual bool MayShareObjects => false;

    private GraphFormatter<TClosure> Graph => field ??= new(new Captures(this, released: null));

    /// <summary>Writes the captures as one array.</summary>
    protected virtual void Write(ref WireWriter writer, TClosure closure, WriteContext context)
    {
        var lent = writer.Lend();
        Write(ref lent, closure, context);
        writer.TakeBack(ref lent);
    }

    /// <summary>Reads the array of captures.</summary>
    protected virtual TClosure Read(ref WireReader reader, ReadContext context)
    {
        var lent = reader.Lend();
        var closure = Read(ref lent, context);
        reader.TakeBack(ref lent);
        return closure;
    }

    /// <summary>Reads the array of captures in the shape at that index of <see cref="TaskDefinition.ReleasedShapeTexts"/>.</summary>
    protected virtual TClosure ReadReleased(int layout, ref WireReader reader, ReadContext context) => ReadFormer(ref reader, context);

    /// <summary>What a definition that version 0.2 generated overrides instead.</summary>
    protected virtual TClosure ReadFormer(ref WireReader reader, ReadContext context) => throw new NotSupportedException();

    internal sealed override void WriteCaptures(ref WireWriter writer, ITaskClosure closure, WriteContext context)
    {
        if (MayShareObjects)
            Graph.Write(ref writer, (TClosure)closure, context);
        else
            Write(ref writer, (TClosure)closure, context);
    }

    // The bytes say whether objects are shared. The build that wrote them may have had other types.
    internal sealed override ITaskClosure ReadCaptures(ref WireReader reader, ReadContext context, int? released) =>
        released is not null ? new GraphFormatter<TClosure>(new Captures(this, released)).Read(ref reader, context)
        : GraphReader.MayStartGraph(reader.Rest) ? Graph.Read(ref reader, context)
        : Read(ref reader, context);

    private sealed class Captures(ClosureDefinition<TClosure> task, int? released) : WireFormatter<TClosure>
    {
        public override void Write(ref WireWriter writer, TClosure value, WriteContext context) => task.Write(ref writer, value, context);

        public override TClosure Read(ref WireReader reader, ReadContext context) =>
            released is { } layout ? task.ReadReleased(layout, ref reader, context) : task.Read(ref reader, context);
    }
}
