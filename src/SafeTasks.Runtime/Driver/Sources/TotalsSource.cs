namespace SafeTasks.Engine;

/// <summary>The result of a <c>ReduceByKey</c>, as an engine with a shuffle sees it.</summary>
internal interface ITotalsSource
{
    /// <summary>What gives the totals of each partition. Its last stage also merges them.</summary>
    Pipeline Combined { get; }

    TaskPlan PlanCombining(Job job);
}

/// <summary>The result of a <c>ReduceByKey</c>, which is worked out anew for each action.</summary>
internal abstract class TotalsSource<T>(Pipeline combined) : ListSource<T>(combined.Source.Partitions), ITotalsSource
{
    public Pipeline Combined { get; } = combined;

    public abstract TaskPlan PlanCombining(Job job);

    /// <summary>Merges the totals on the driver.</summary>
    public abstract Task<T[]> ReduceAsync(Job job);

    public override IEnumerable<string> FindFiles() => Combined.Source.FindFiles();

    protected override async ValueTask<IReadOnlyList<T>> LoadAsync(Job job, TaskPlan plan) => await ReduceAsync(job);
}

/// <inheritdoc/>
internal sealed class TotalsSource<TKey, TValue>(Pipeline combined) : TotalsSource<(TKey, TValue)>(combined)
{
    public override TaskPlan PlanCombining(Job job) => Combined.PlanByKey<TKey, TValue>(job);

    public override Task<(TKey, TValue)[]> ReduceAsync(Job job) =>
        new TotalsMerger(job, PlanCombining(job), Combined.Stages[^1]).MergeByKeyAsync<TKey, TValue>(Combined.Source);

    public override RowSource Skipping(SkipRule rule) => new TotalsSource<TKey, TValue>(Combined.Skipping(rule));
}
