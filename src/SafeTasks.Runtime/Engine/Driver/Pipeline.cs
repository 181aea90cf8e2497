using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>A source and the operators applied to it, with the ways to run them.</summary>
internal sealed record Pipeline(RowSource Source, ImmutableList<PlanStage> Stages)
{
    public Pipeline Then(PlanStage stage) => this with { Stages = Stages.Add(stage) };

    public async Task<IReadOnlyList<T>> CollectAsync<T>(Job job)
    {
        if (Stages.IsEmpty && Source is TotalsSource<T> totals)
            return await totals.ReduceAsync(job);

        await using var run = await StartAsync<T>(job, OutputUse.Gather);
        return await run.GatherAsync();
    }

    public async Task<IReadOnlyList<T>> TakeAsync<T>(Job job, int count)
    {
        List<T> rows = [];
        if (count == 0)
            return rows;

        var plan = LimitedTo(count).Plan<T>(job) with { MaxRows = count };
        await using var run = await PlanRun<T>.StartAsync(job, plan, Source, OutputUse.Take);
        while (rows.Count < count)
        {
            try
            {
                if (await run.NextAsync() is not { } output)
                    break;

                foreach (var batch in output.ReadBatches())
                    rows.AddRange(batch.Span[..Math.Min(batch.Length, count - rows.Count)]);
            }
            catch (Exception error) when (error is not OperationCanceledException && rows.Count > 0 && run.FailedInput is { } input)
            {
                // The partition was asked for all the rows, so it may have failed at one that nobody wants.
                var wanted = count - rows.Count;
                var fewer = await (this with { Source = new SinglePartitionSource(input, Source.RowType) }).TakeAsync<T>(job, wanted);
                rows.AddRange(fewer);
            }
        }

        return rows.ToArray();
    }

    public async Task<long> CountAsync(Job job)
    {
        var plan = TaskPlan.Create(Stages, Source.RowType, outputType: null, job.Engine.Driver.Serializer);
        await using var run = await PlanRun<object>.StartAsync(job, plan, Source, OutputUse.Gather);
        var count = 0L;
        while (await run.NextAsync() is { } output)
            count += output.Count;

        return count;
    }

    /// <summary>Runs a pipeline that gives a total for each partition that has rows, and merges those into one or none.</summary>
    public Task<IReadOnlyList<T>> ReduceAsync<T>(Job job, PlanStage merging) => new TotalsMerger(job, Plan<T>(job), merging).MergeAsync<T>(Source);

    public Task<(TKey, TValue)[]> ReduceByKeyAsync<TKey, TValue>(Job job) =>
        new TotalsMerger(job, Plan<(TKey, TValue)>(job), Stages[^1]).MergeByKeyAsync<TKey, TValue>(Source);

    public async IAsyncEnumerable<T> StreamAsync<T>(
        SafeTaskEngine engine, JobObservers observers, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var job = new Job(engine, "ToAsyncEnumerable", observers, cancellationToken);
        var run = await job.WatchAsync(() => StartAsync<T>(job, OutputUse.Stream)).ConfigureAwait(false);
        await using (run.ConfigureAwait(false))
        {
            // A caller that stops reading early has not made the job fail.
            job.Succeed();
            while (await job.WatchAsync(run.NextAsync).ConfigureAwait(false) is { } output)
            {
                foreach (var batch in output.ReadBatches())
                {
                    for (var i = 0; i < batch.Length; i++)
                    {
                        cancellationToken.ThrowIfCancellationRequested();
                        yield return batch.Span[i];
                    }
                }
            }
        }
    }

    private Pipeline LimitedTo(int count) =>
        Stages.IsEmpty ? this : this with { Stages = Stages.SetItem(Stages.Count - 1, Stages[^1] with { Limit = count }) };

    private TaskPlan Plan<T>(Job job) => TaskPlan.Create(Stages, Source.RowType, typeof(T), job.Engine.Driver.Serializer);

    private ValueTask<PlanRun<T>> StartAsync<T>(Job job, OutputUse use) => PlanRun<T>.StartAsync(job, Plan<T>(job), Source, use);
}
