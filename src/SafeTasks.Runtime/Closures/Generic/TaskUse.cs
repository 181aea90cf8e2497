namespace SafeTasks.CompilerServices;

/// <summary>
/// What a generic task lacks until its type arguments are known: its id, its shape and its formatters. The project that chooses the
/// arguments generates this, and the task's own definition does the rest.
/// </summary>
/// <param name="identity">That of the task with these type arguments.</param>
public abstract class TaskUse(TaskIdentity identity)
{
    private const string Stale = "the task has changed since the assembly that chooses its type arguments was built. Build that again.";

    /// <summary>Whether the captures can lead to one object twice.</summary>
    public virtual bool MayShareObjects => false;

    /// <summary>How many of its project's references use SafeTasks.</summary>
    internal int Libraries { get; set; }

    /// <summary>For each capture, its formatter or the reason why it cannot ship.</summary>
    protected abstract object[] Captures { get; }

    /// <summary>For each of the input, the output and its items that the task has, a row type or the reason why it cannot ship.</summary>
    protected abstract object[] Rows { get; }

    /// <summary>For the definition's base class.</summary>
    public TaskIdentity Identify() => identity with { Use = this };

    /// <summary>The formatter of a capture.</summary>
    public Formatter<T> Capture<T>(int index) => Captures.ElementAtOrDefault(index) switch
    {
        Formatter<T> formatter => formatter,
        var reason => Formatters.Refused<T>(reason as string ?? Stale),
    };

    /// <summary>How some of the task's rows cross.</summary>
    public RowType<T> Row<T>(int index) => Rows.ElementAtOrDefault(index) switch
    {
        RowType<T> rows => rows,
        var reason => RowType.Unshippable<T>(reason as string ?? Stale),
    };

    /// <summary>
    /// Settles which of two projects' copies of one use counts, alike in every process. A project sees all the subtypes that its
    /// libraries do, so it comes before them.
    /// </summary>
    internal bool Outranks(TaskUse other) => Libraries == other.Libraries
        ? string.CompareOrdinal(GetType().Namespace, other.GetType().Namespace) < 0
        : Libraries > other.Libraries;
}
