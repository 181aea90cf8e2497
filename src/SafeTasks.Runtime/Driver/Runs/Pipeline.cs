using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using SafeTasks.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>A source and the operators applied to it, with the ways to run them.</summary>
internal sealed record Pipeline(RowSource Source, ImmutableList<PlanStage> Stages)
{
    public Pipeline Then(PlanStage stage) => this with { Stages = Stages.Add(stage) };

    /// <summary>Gives a rule to every stage, also to those before a <c>ReduceByKey</c>. Reduce and partition tasks ignore it.</summary>
    public Pipeline Skipping(SkipRule rule) =>
        new(Source.Skipping(rule), Stages.ConvertAll(stage => stage with { Skips = [.. stage.Skips, rule] }));

    public async Task<IReadOnlyList<T>> CollectAsync<T>(Job job)
    {
        if (Stages.IsEmpty && Source is TotalsSource<T> totals && !job.Engine.HasShuffle)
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
        await using var run = await job.Engine.StartRunAsync<T>(job, plan, Source, OutputUse.Take);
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
        await using var run = await job.Engine.StartRunAsync<object>(job, plan, Source, OutputUse.Gather);
        var count = 0L;
        while (await run.NextAsync() is { } output)
            count += output.Count;

        return count;
    }

    /// <summary>Runs a pipeline that gives a total for each partition that has rows, and merges those into one or none.</summary>
    public Task<IReadOnlyList<T>> ReduceAsync<T>(Job job, PlanStage merging) =>
        new TotalsMerger(job, Plan<T>(job), merging).MergeAsync<T>(Source);

    /// <summary>Plans a pipeline that ends by combining each partition's pairs, or refuses its keys.</summary>
    public TaskPlan PlanByKey<TKey, TValue>(Job job)
    {
        var plan = Plan<(TKey, TValue)>(job);
        if (plan.Output?.Type is PairRowType<TKey, TValue> { ComparedByReference: { } part })
        {
            throw new SafeTaskSerializationException(
                Stages[^1].Task.Id,
                "key",
                $"ReduceByKey would never find two keys equal once they have crossed: {part} is compared by reference (SAFE205). " +
                "Use a key of strings, numbers, tuples and records, or override Equals and GetHashCode.");
        }

        return plan.Output?.Type is PairRowType<TKey, TValue> { TriesKeys: true } pairs
            ? plan with { Stages = Stages.SetItem(Stages.Count - 1, Stages[^1] with { Pairs = pairs }) }
            : plan;
    }

    public async IAsyncEnumerable<T> StreamAsync<T>(
        SafeTaskEngine engine, JobObservers observers, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var job = new Job(engine, "ToAsyncEnumerable", observers, cancellationToken);
        if (Stages.IsEmpty && Source is StreamSource<T> stream)
        {
            // With no task there is no formatter to copy the rows with, so none is held back.
            job.ThrowIfStopped();
            job.Succeed();
            await foreach (var row in stream.Rows.WithCancellation(job.CancellationToken).ConfigureAwait(false))
            {
                job.ThrowIfStopped();
                yield return row;
            }

            yield break;
        }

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

    private ValueTask<IPlanRun<T>> StartAsync<T>(Job job, OutputUse use) => job.Engine.StartRunAsync<T>(job, Plan<T>(job), Source, use);
}
