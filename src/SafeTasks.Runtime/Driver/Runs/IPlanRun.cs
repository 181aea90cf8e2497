namespace SafeTasks.Engine;

/// <summary>What the driver does with the output of a plan's partitions.</summary>
internal enum OutputUse
{
    /// <summary>All of it is kept or all of it is small, so workers never wait for the reader.</summary>
    Gather,

    /// <summary>It is merged as it comes. Workers wait for a merge that falls behind, but never for a slow partition.</summary>
    Merge,

    /// <summary>The caller reads it as it comes. Workers stay a few partitions ahead, and large output waits in a file.</summary>
    Stream,

    /// <summary>Only its start is wanted. Few partitions run at first, and a failure counts only once the reader gets to it.</summary>
    Take,
}

/// <summary>A plan that is running on all of a source, whoever schedules it. Disposal stops what is still running.</summary>
internal interface IPlanRun<T> : IAsyncDisposable
{
    /// <summary>The partition whose failure <see cref="NextAsync"/> has just thrown, if the driver has its rows.</summary>
    InputPartition? FailedInput { get; }

    /// <summary>The next partition's output, valid until the next call, or null after the last.</summary>
    ValueTask<PartitionOutput<T>?> NextAsync();
}

internal static class PlanRunExtensions
{
    /// <summary>All the rows of all the partitions.</summary>
    public static async Task<T[]> GatherAsync<T>(this IPlanRun<T> run)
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
}
