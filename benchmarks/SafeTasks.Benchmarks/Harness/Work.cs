namespace SafeTasks.Benchmarks.Harness;

/// <summary>Something to time, which can be done any number of times in a row.</summary>
/// <param name="RepeatAsync">Does it that many times.</param>
/// <param name="Units">How many rows, or the like, it handles each time. Times are compared for one unit.</param>
internal sealed record Work(Func<long, Task> RepeatAsync, double Units)
{
    public static Work Sync<T>(Func<T> operation, double units = 1) => new(count => Repeat(operation, count), units);

    public static Work Async(Func<Task> operation, double units = 1) => new(count => RepeatInTurnAsync(operation, count), units);

    /// <summary>The bytes that all threads allocate for one unit, once the caches and pools are filled.</summary>
    public async Task<double> AllocatedBytesAsync(long repeats)
    {
        await RepeatAsync(repeats);
        var before = GC.GetTotalAllocatedBytes(precise: true);
        await RepeatAsync(repeats);
        return (GC.GetTotalAllocatedBytes(precise: true) - before) / (repeats * Units);
    }

    private static Task Repeat<T>(Func<T> operation, long count)
    {
        for (var i = 0L; i < count; i++)
            Sink<T>.Value = operation();

        Sink<T>.Value = default;
        return Task.CompletedTask;
    }

    private static async Task RepeatInTurnAsync(Func<Task> operation, long count)
    {
        for (var i = 0L; i < count; i++)
            await operation();
    }

    /// <summary>Results go here, so that the JIT can neither skip making them nor keep them on the stack.</summary>
    private static class Sink<T>
    {
        public static T? Value { get; set; }
    }
}
