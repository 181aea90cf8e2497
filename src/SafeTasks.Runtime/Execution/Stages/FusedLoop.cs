namespace SafeTasks.Engine;

/// <summary>A stage and all those after it as one struct, whose fields the JIT can keep in registers for a whole batch.</summary>
internal interface IStep<T>
{
    /// <summary>Takes the running counts and totals from the stages.</summary>
    void Load();

    /// <summary>Does what the stages would. <paramref name="number"/> counts the first stage's rows from one.</summary>
    void Push(T row, long number);

    /// <summary>Gives the totals back. The counts were given back as they changed, since a failure is traced by them.</summary>
    void Save();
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
    public override void Run(ReadOnlySpan<T> rows, long done, CancellationTokenSource cancellation)
    {
        var step = first;
        step.Load();
        foreach (var row in rows)
        {
            cancellation.ThrowIfCancelled();
            step.Push(row, ++done);
        }

        step.Save();
    }

    protected override FusedLoop<TIn> Extend<TIn>(IFusable<TIn, T> stage) => stage.Before(first, Length + 1);
}
