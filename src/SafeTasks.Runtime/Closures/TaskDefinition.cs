using SafeTasks.CompilerServices;
using SafeTasks.Shapes;

namespace SafeTasks;

/// <summary>What the generator knows about one task: its id, the shape of its closure, and how to run it.</summary>
public abstract class TaskDefinition
{
    private readonly TaskIdentity _identity;

    private protected TaskDefinition(TaskIdentity identity) => _identity = identity;

    /// <summary>The id on the wire: <c>Namespace.Type.Method</c> unless the task names its own, then any type arguments.</summary>
    public string Id => _identity.Id;

    /// <summary>The task's <c>Type.Method</c>, for people.</summary>
    public string Name => _identity.Name;

    /// <summary>Whether the task takes any <c>[Resource]</c>.</summary>
    public virtual bool HasResources => false;

    /// <summary>Whether the task was made from a lambda. Its id then changes with its code, so it cannot be stored or queued.</summary>
    public virtual bool IsInline => false;

    /// <summary>How many rows of a partition the task works on at once.</summary>
    public virtual int Concurrency => 1;

    /// <summary>How often one row is tried.</summary>
    public virtual int RowAttempts => 1;

    /// <summary>The generated class whose build says which code the task runs: this one, unless a package supplies the task.</summary>
    internal Type Author
    {
        get => field ?? GetType();
        init;
    }

    /// <summary>Null unless the task is a generic one with its type arguments.</summary>
    internal TaskUse? Use => _identity.Use;

    internal abstract Type ClosureType { get; }

    internal Serialization.StoredFrame Frame => field ??= new(this);

    /// <summary>The bytes before the captures of a closure that an engine sends, or that is stored in an earlier format.</summary>
    internal byte[] Envelope => field ??= Serialization.Envelope.Start(Id, Fingerprint, isChecked: false);

    /// <summary>Identifies the layout of the captures. Rows have their own, in <see cref="RowType.Fingerprint"/>.</summary>
    internal byte[] Fingerprint => field ??= _identity.Fingerprint ?? ShapeFingerprint.Of(Shape.WithoutSubtypes());

    internal Shape Shape => field ??= _identity.Types.Table.Resolve(_identity.Shape);

    internal Shape[] ReleasedShapes => field ??= Array.ConvertAll(ReleasedShapeTexts, _identity.Types.Table.Resolve);

    /// <summary>Each <c>Type.Member</c> that the task's contracts show it to have lost. Null if it has no contracts.</summary>
    internal string[]? LostMembers => _identity.Types.LostMembers.GetValueOrDefault(Id);

    /// <summary>The other shapes that released versions of SafeTasks gave the closure, newest first.</summary>
    protected virtual string[] ReleasedShapeTexts => FormerShapeText is { } text ? [text] : [];

    /// <summary>What a definition that version 0.2 generated overrides instead.</summary>
    protected virtual string? FormerShapeText => null;

    /// <summary>The task that closures of a type belong to.</summary>
    public static TaskDefinition Of<TClosure>()
        where TClosure : ITaskClosure<TClosure> => TClosure.Definition;

    /// <inheritdoc/>
    public override string ToString() => Id;

    internal abstract void WriteCaptures(ref WireWriter writer, ITaskClosure closure, WriteContext context);

    internal abstract ITaskClosure ReadCaptures(ref WireReader reader, ReadContext context, int? released);
}
