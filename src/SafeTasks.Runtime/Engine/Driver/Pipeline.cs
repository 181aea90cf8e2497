using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace SafeTasks.Engine;

/// <summary>A source and the operators applied to it, with the ways to run them.</summary>
internal sealed record Pipeline(RowSource Source, ImmutableList<PlanStage> Stages)
{
    private const int MinTotalsToMerge = 262_144;
    private const int MaxUnmergedParts = 64;

    public Pipeline Then(PlanStage stage) => this with { Stages = Stages.Add(stage) };

    public async Task<IReadOnlyList<T>> CollectAsync<T>(Job job)
    {
        await using var run = await StartAsync<T>(job, OutputUse.Gather);
        return await GatherAsync(run);
    }

    public async Task<IReadOnlyList<T>> TakeAsync<T>(Job job, int count)
    {
        List<T> rows = [];
        if (count == 0)
            return rows;

        await using var run = await LimitedTo(count).StartAsync<T>(job, OutputUse.Take);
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

    /// <summary>Runs a pipeline that ends in a reduce, and merges the partitions' totals in order.</summary>
    /// <typeparam name="T">The rows: values, or pairs of a key and a value.</typeparam>
    /// <typeparam name="TValue">What the task combines.</typeparam>
    public async Task<IReadOnlyList<T>> ReduceAsync<T, TValue>(Job job, PlanStage merging)
    {
        var plan = Plan<T>(job);
        var merge = plan with { Stages = [merging], Input = plan.Output };
        await using var run = await PlanRun<T>.StartAsync(job, plan, Source, OutputUse.Merge);
        List<T> totals = [];
        var (parts, mergeAt) = (0, MinTotalsToMerge);
        while (await run.NextAsync() is { } output)
        {
            parts += output.Count > 0 ? 1 : 0;
            foreach (var batch in output.ReadBatches())
                totals.AddRange(batch.Span);

            // Merging whenever the totals have doubled keeps memory in step with the keys, and the work linear.
            if (parts > MaxUnmergedParts || (parts > 1 && totals.Count >= mergeAt))
            {
                totals = [.. await MergeAsync<T, TValue>(job, merge, totals)];
                (parts, mergeAt) = (1, (int)Math.Clamp(2L * totals.Count, MinTotalsToMerge, Array.MaxLength));
            }
        }

        return parts > 1 ? await MergeAsync<T, TValue>(job, merge, totals) : totals;
    }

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

    private static async Task<T[]> MergeAsync<T, TValue>(Job job, TaskPlan merge, List<T> totals)
    {
        // A task may build its result in its first argument, so each attempt needs totals of its own unless they cannot change.
        var mayChange = RuntimeHelpers.IsReferenceOrContainsReferences<TValue>() && typeof(TValue) != typeof(string);
        var executor = merge.StaysOnDriver || job.Engine.MayMergeOnDriver(job, merge.Stages[0].Task)
            ? job.Engine.StartOnDriver(merge, throughBytes: mayChange)
            : await job.Engine.StartAsync(job, merge);
        var source = new SinglePartitionSource(TaskContext.MergePartition, new RowBatch(totals.ToArray()));
        await using var run = new PlanRun<T>(job, merge, source, OutputUse.Gather, executor);
        return await GatherAsync(run);
    }

    private static async Task<T[]> GatherAsync<T>(PlanRun<T> run)
    {
        List<ReadOnlyMemory<T>> batches = [];
        var count = 0L;
        while (await run.NextAsync() is { } output)
        {
            batches.AddRange(output.ReadBatches());
            if ((count += output.Count) > Array.MaxLength)
                throw new InvalidOperationException("There are more rows than a list can hold. Read them with ToAsyncEnumerable.");
        }

        var rows = new T[count];
        var rest = rows.AsMemory();
        foreach (var batch in batches)
        {
            batch.CopyTo(rest);
            rest = rest[batch.Length..];
        }

        return rows;
    }

    private Pipeline LimitedTo(int count) =>
        Stages.IsEmpty ? this : this with { Stages = Stages.SetItem(Stages.Count - 1, Stages[^1] with { Limit = count }) };

    private TaskPlan Plan<T>(Job job) => TaskPlan.Create(Stages, Source.RowType, typeof(T), job.Engine.Driver.Serializer);

    private ValueTask<PlanRun<T>> StartAsync<T>(Job job, OutputUse use) => PlanRun<T>.StartAsync(job, Plan<T>(job), Source, use);
}
