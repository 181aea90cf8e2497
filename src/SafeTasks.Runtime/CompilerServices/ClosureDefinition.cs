using MessagePack;

namespace SafeTasks.CompilerServices;

/// <summary>The part of a generated task definition that writes and reads its closure.</summary>
public abstract class ClosureDefinition<TClosure> : TaskDefinition
    where TClosure : class, ITaskClosure
{
    private protected ClosureDefinition(TaskIdentity identity)
        : base(identity.Id, identity.Name, identity.Fingerprint, identity.Shape)
    {
    }

    /// <summary>Writes the captures as one array.</summary>
    protected abstract void Write(ref MessagePackWriter writer, TClosure closure, WriteContext context);

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    protected abstract TClosure Read(ref MessagePackReader reader, ReadContext context);

    internal sealed override void WriteCaptures(ref MessagePackWriter writer, ITaskClosure closure, WriteContext context) =>
        Write(ref writer, (TClosure)closure, context);

    internal sealed override ITaskClosure ReadCaptures(ref MessagePackReader reader, ReadContext context) => Read(ref reader, context);
}
