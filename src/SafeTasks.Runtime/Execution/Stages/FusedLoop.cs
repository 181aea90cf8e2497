using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>A stage and all those after it as one struct, whose fields the JIT can keep in registers for a whole batch.</summary>
internal interface IStep<T>
{
    /// <summary>Whether none of the tasks can throw or loop.</summary>
    bool IsInfallible { get; }

    /// <summary>Takes the running counts and totals from the stages.</summary>
    void Load();

    /// <summary>Does what the stages would. <paramref name="number"/> counts the first stage's rows from one.</summary>
    /// <remarks>If <paramref name="isTraced"/>, the counts go back to the stages as they change, for tracing a failure.</remarks>
    void Push(T row, long number, bool isTraced);

    /// <summary>Gives the counts and totals back, after the row with that number.</summary>
    void Save(long number);
}

/// <summary>A stage that can put a step of its own before others.</summary>
internal interface IFusable<TIn, TOut>
{
    FusedLoop<TIn> Before<TNext>(TNext next, int length)
        where TNext : struct, IStep<TOut>;
}

/// <summary>
/// A faster way to push batches through a chain that never pauses: synchronous tasks that end in a total or
/// a count. It is only for rows without references, because code that is shared between reference types cannot inline its steps.
/// </summary>
/// <remarks>The struct's type is put together while the job runs, so Native AOT does without.</remarks>
internal abstract class FusedLoop<T>(int length)
{
    // Past this the JIT stops inlining, and there are no registers left.
    private const int MaxLength = 8;

    protected int Length { get; } = length;

    /// <summary>Pushes all the rows. The first stage has finished with <paramref name="done"/> rows so far.</summary>
    public abstract void Run(ReadOnlySpan<T> rows, long done, CancellationTokenSource cancellation);

    /// <summary>A loop that starts one stage earlier, or null if that would be too long.</summary>
    public FusedLoop<TIn>? After<TIn>(IFusable<TIn, T> stage) => Length < MaxLength ? Extend(stage) : null;

    protected abstract FusedLoop<TIn> Extend<TIn>(IFusable<TIn, T> stage);
}

/// <inheritdoc/>
internal sealed class FusedLoop<T, TStep>(TStep first, int length = 1) : FusedLoop<T>(length)
    where TStep : struct, IStep<T>
{
    // Fewer rows would not repay reading the tasks' IL.
    private const int RowsAlwaysTraced = 100_000;

    // Some microseconds of such tasks, which have no effect that anyone could see.
    private const int RowsBetweenChecks = 8192;

    public override void Run(ReadOnlySpan<T> rows, long done, CancellationTokenSource cancellation)
    {
        if (done < RowsAlwaysTraced || !first.IsInfallible)
        {
            RunTraced(rows, done, cancellation);
            return;
        }

        for (int count; !rows.IsEmpty; rows = rows[count..], done += count)
        {
            cancellation.ThrowIfCancelled();
            count = Math.Min(RowsBetweenChecks, rows.Length);
            RunUntraced(rows[..count], done);
        }
    }

    protected override FusedLoop<TIn> Extend<TIn>(IFusable<TIn, T> stage) => stage.Before(first, Length + 1);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunTraced(ReadOnlySpan<T> rows, long done, CancellationTokenSource cancellation)
    {
        var step = first;
        step.Load();
        foreach (var row in rows)
        {
            cancellation.ThrowIfCancelled();
            step.Push(row, ++done, isTraced: true);
        }

        step.Save(done);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunUntraced(ReadOnlySpan<T> rows, long done)
    {
        var step = first;
        step.Load();
        foreach (var row in rows)
            step.Push(row, number: 0, isTraced: false);

        step.Save(done + rows.Length);
    }
}
