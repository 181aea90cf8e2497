using SafeTasks.Serialization;

namespace SafeTasks.Engine;

/// <summary>The tasks that run on each partition, and how rows enter and leave. A null format means that no rows cross that way.</summary>
internal sealed record TaskPlan(IReadOnlyList<PlanStage> Stages, RowFormat? Input, RowFormat? Output)
{
    /// <summary>Set when no task brings a formatter for the rows, which then stay on the driver.</summary>
    public bool StaysOnDriver { get; init; }

    /// <summary>Whether the driver wants the output rows, and not only their number.</summary>
    public bool ReturnsRows { get; init; }

    /// <summary>How many of the output rows are wanted at most.</summary>
    public int MaxRows { get; init; } = int.MaxValue;

    /// <summary>A <see cref="RowCopier{T}"/> for input rows that have no format of their own.</summary>
    public object? InputCopier { get; init; }

    /// <summary>Whether the first task is given places to read from, and counts the rows that it finds there.</summary>
    public bool ReadsItsOwnRows => Stages is [{ Operator: Operator.Read }, ..];

    public IEnumerable<EncodedBroadcast> Broadcasts => Stages.SelectMany(stage => stage.Closure!.Broadcasts).DistinctBy(b => b.Hash);

    /// <summary>Plans a run, or refuses rows that would have to cross and cannot. A type is null if no rows go that way.</summary>
    public static TaskPlan Create(IReadOnlyList<PlanStage> stages, Type? inputType, Type? outputType, SafeTaskSerializerOptions options)
    {
        // ReduceByKey's task knows the values only; the pairs enter and leave it in the format of the task before.
        var tasks = stages.Where(stage => stage.Operator != Operator.ReduceByKey).ToList();
        if (tasks.Count == 0)
            return new TaskPlan(stages, null, null) { StaysOnDriver = true, ReturnsRows = outputType is not null };

        var input = inputType is null ? null : FindInput(tasks, inputType, options).EnsureShips();
        var output = outputType is null ? null : (FindOutput(tasks, options) ?? input!).EnsureShips();
        return new TaskPlan(stages, input, output) { ReturnsRows = output is not null };
    }

    /// <summary>Null if the input rows cannot change, or cannot be copied.</summary>
    public RowCopier<T>? FindInputCopier<T>() => InputCopier as RowCopier<T> ?? RowCopier<T>.For(Input, isForSource: true);

    private static RowFormat FindInput(List<PlanStage> tasks, Type rowType, SafeTaskSerializerOptions options)
    {
        // A task may take a base type of the rows. Their own type keeps all of them, so prefer that, from whichever task has it.
        var exact = tasks
            .SelectMany(_ => Enum.GetValues<RowRole>(), (stage, role) => RowFormat.Of(stage.Task, role, options))
            .FirstOrDefault(format => format?.Type.ClrType == rowType);
        if (exact is not null)
            return exact;

        var leadingFilters = tasks.TakeWhile(stage => stage.Operator == Operator.Filter).Count();
        var nearest = tasks
            .Take(leadingFilters + 1)
            .Select(stage => RowFormat.Of(stage.Task, RowRole.Input, options)!)
            .Aggregate((best, next) => next.Type.ClrType.IsAssignableFrom(best.Type.ClrType) ? best : next);
        return nearest.Type.Refusal is null ? nearest : throw new SafeTaskSerializationException(
            nearest.Task.Id,
            "input row",
            $"rows enter with a task's formatter, and no task here takes {rowType}. The first takes {nearest.Type.ClrType}, " +
            "which cannot ship. Give it a parameter of the rows' own type.");
    }

    private static RowFormat? FindOutput(List<PlanStage> tasks, SafeTaskSerializerOptions options) =>
        tasks.FindLast(stage => stage.Operator != Operator.Filter) switch
        {
            null => null,
            { Operator: Operator.FlatMap or Operator.Read } last => RowFormat.Of(last.Task, RowRole.Item, options),
            var last => RowFormat.Of(last.Task, RowRole.Output, options),
        };
}
