namespace SafeTasks.Engine;

/// <summary>
/// Merges the totals of a plan's partitions in input order. The task runs in attempts of its own, so a merge has resources and
/// retries like any partition.
/// </summary>
/// <param name="job">The job.</param>
/// <param name="plan">The plan whose output is the totals.</param>
/// <param name="merging">The task that combines two values.</param>
internal sealed class TotalsMerger(Job job, TaskPlan plan, PlanStage merging)
{
    // A total can be large, so few of them wait even if they are few rows.
    private const int MaxUnmergedPartitions = 64;
    private const int MaxUnmergedRows = 65_536;

    private readonly TaskPlan _merge = plan with { Stages = [merging], Input = plan.Output };
    private readonly RowFormat _values = RowFormat.Of(merging.Task, RowRole.Output, job.Engine.Driver.Serializer)!;

    /// <summary>Gives the one total, or nothing if there were no rows.</summary>
    public async Task<IReadOnlyList<T>> MergeAsync<T>(RowSource source)
    {
        await using var run = await job.Engine.StartRunAsync<T>(job, plan, source, OutputUse.Merge);
        List<T> totals = [];
        while (await run.NextAsync() is { } output)
        {
            foreach (var batch in output.ReadBatches())
                totals.AddRange(batch.Span);

            if (totals.Count > MaxUnmergedPartitions)
                totals = [.. await CombineAsync(totals)];
        }

        return totals.Count > 1 ? await CombineAsync(totals) : totals;
    }

    /// <summary>
    /// Gives a total for each key. A new key goes straight into the table, and only keys that have come again go to the task,
    /// so the work grows with the rows that the partitions give, and not with the keys times the partitions.
    /// </summary>
    public async Task<(TKey, TValue)[]> MergeByKeyAsync<TKey, TValue>(RowSource source)
    {
        var withCopier = plan with { InputCopier = plan.StaysOnDriver ? RowCopier<TValue>.For(_values)?.InPairsWith<TKey>() : null };
        await using var run = await job.Engine.StartRunAsync<(TKey, TValue)>(job, withCopier, source, OutputUse.Merge);
        var totals = new KeyedTotals<TKey, TValue>();
        var partitions = 0;
        while (await run.NextAsync() is { } output)
        {
            foreach (var batch in output.ReadBatches())
            {
                totals.Add(batch.Span);
                if (totals.Unmerged.Count >= UnmergedRowsAllowedWith(totals.KeyCount))
                    await CatchUpAsync();
            }

            if (totals.Unmerged.Count > 0 && ++partitions >= MaxUnmergedPartitions)
                await CatchUpAsync();
        }

        if (totals.Unmerged.Count > 0)
            await CatchUpAsync();

        return totals.Finish();

        async Task CatchUpAsync()
        {
            totals.SetMerged(await CombineAsync(totals.Unmerged));
            partitions = 0;
        }
    }

    // A total that can change is copied for each merge that it is in, and may be long, so such merges are kept fewer.
    private int UnmergedRowsAllowedWith(int keys) => _values.Type.CanChange ? Math.Max(4 * MaxUnmergedRows, keys / 4) : MaxUnmergedRows;

    private async Task<T[]> CombineAsync<T>(List<T> totals)
    {
        var rows = new InputPartition(TaskContext.MergePartition, totals.Count, 1, () => new ListRows<T>(totals, 0, totals.Count));
        var source = new SinglePartitionSource(rows);

        // Bytes give each attempt totals of its own, or refuse those that cannot be copied for a retry.
        await using var run = _merge.StaysOnDriver || job.Engine.MayMergeOnDriver(job, merging.Task)
            ? new PlanRun<T>(job, _merge, source, OutputUse.Gather, job.Engine.StartOnDriver(_merge, throughBytes: _values.Type.CanChange))
            : await job.Engine.StartRunAsync<T>(job, _merge, source, OutputUse.Gather);
        return await run.GatherAsync();
    }
}
