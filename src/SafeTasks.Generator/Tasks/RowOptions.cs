using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Tasks;

/// <summary>What <c>[DistributedTask]</c> says about single rows: how many are in flight, and how often one is tried.</summary>
internal sealed record RowOptions(int Concurrency, int RowAttempts)
{
    private const int MaxConcurrency = 10_000;
    private const int MaxRowAttempts = 100;

    public static RowOptions Default { get; } = new(1, 1);

    private IEnumerable<string> Settings =>
        from option in new[] { (Name: nameof(Concurrency), Value: Concurrency), (Name: nameof(RowAttempts), Value: RowAttempts) }
        where option.Value != 1
        select $"{option.Name} = {option.Value}";

    public static RowOptions Of(IMethodSymbol function)
    {
        var arguments = function.FindAttribute(KnownTypes.DistributedTask)?.NamedArguments ?? [];
        return new(ValueOf(nameof(Concurrency)), ValueOf(nameof(RowAttempts)));

        int ValueOf(string name) => arguments.FirstOrDefault(argument => argument.Key == name).Value.Value as int? ?? 1;
    }

    /// <summary>The attribute's argument list, which is empty for the defaults.</summary>
    public string AsArguments() => this == Default ? "" : $"({string.Join(", ", Settings)})";

    /// <summary>Why a task cannot have these options, if it cannot.</summary>
    /// <param name="subject">How the message starts.</param>
    /// <param name="method">The task's parameters and result.</param>
    /// <param name="signature">Its shape.</param>
    public Problem? FindProblem(string subject, IMethodSymbol method, TaskSignature signature)
    {
        var isAsync = FactoryResolver.IsAwaitable(method.ReturnType) || signature.ReturnsAsyncRows;
        var asked = string.Join(", ", Settings);
        var why = signature.Kind switch
        {
            _ when this == Default => null,
            _ when Concurrency is < 1 or > MaxConcurrency => $"{asked}, and Concurrency must be from 1 to {MaxConcurrency}",
            _ when RowAttempts is < 1 or > MaxRowAttempts => $"{asked}, and RowAttempts must be from 1 to {MaxRowAttempts}",
            TaskKind.Job => $"{asked}, but takes no rows. Remove it: the engine's MaxAttempts, or the queue, tries such a task again",
            TaskKind.MapPartitions or TaskKind.ForEachPartition =>
                $"{asked}, but takes a whole partition. Move the work on each row into a task that takes one row",
            TaskKind.Reduce or TaskKind.Aggregate =>
                $"{asked}, but each call needs the total of the call before, and may change it. Move the work on each row into a Map",
            _ when Concurrency > 1 && !isAsync =>
                $"{asked}, but never waits, so its rows would run one by one. Return a Task, or use more partitions",
            _ => null,
        };
        return why is null ? null : new(ProblemKind.BadRowOptions, method, $"{subject} has {why}.");
    }
}
