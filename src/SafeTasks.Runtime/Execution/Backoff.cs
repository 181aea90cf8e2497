namespace SafeTasks.Engine;

internal static class Backoff
{
    private static readonly TimeSpan MaxDelay = TimeSpan.FromMinutes(1);

    /// <summary>The wait after a number of failures: <paramref name="first"/>, doubled for each further one up to a minute.</summary>
    public static TimeSpan After(int failures, TimeSpan first) =>
        first >= MaxDelay ? first : TimeSpan.FromTicks(Math.Min(first.Ticks << Math.Min(failures - 1, 20), MaxDelay.Ticks));
}
