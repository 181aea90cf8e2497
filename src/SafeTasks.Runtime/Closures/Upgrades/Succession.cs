using SafeTasks.CompilerServices;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>How the shape of stored captures relates to this build's.</summary>
internal abstract class Succession(Shape stored, Shape now)
{
    private readonly Dictionary<(Composite, Composite), int[]> _sources = [];

    public Shape Stored => stored;

    public Shape Now => now;

    /// <summary>The index of the released version's layout that reads the captures, unless the current one does.</summary>
    public int? Released { get; protected init; }

    public static Succession Of(Envelope envelope, TaskDefinition task, ReadContext context) =>
        envelope.IsChecked ? new ByName(StoredShapes.Read(envelope.Shapes), task, context) : ByPosition.Find(envelope, task);

    public abstract IReadOnlyList<ShapeMember> MembersOf(Composite written);

    /// <summary>For each member of <paramref name="reading"/>, its index among those written, or -1.</summary>
    public int[] SourcesOf(Composite written, Composite reading) =>
        _sources.TryGetValue((written, reading), out var known) ? known : _sources[(written, reading)] = Match(written, reading);

    public abstract WireType SuccessorOf(ShapeMember @case, Composite reading);

    public abstract void RequireEnumValue(long value, Composite written, Composite reading);

    protected abstract int[] Match(Composite written, Composite reading);
}
