using Hangfire;
using Hangfire.Storage.Monitoring;

namespace SafeTasks.Hangfire.Tests;

internal static class Wait
{
    /// <summary>Only a test that fails waits this long.</summary>
    public static TimeSpan Limit => TimeSpan.FromMinutes(2);

    public static async Task UntilAsync(Func<bool> condition, Func<string> describe)
    {
        for (var deadline = DateTime.UtcNow + Limit; !condition(); await Task.Delay(50))
            Assert.True(DateTime.UtcNow < deadline, describe());
    }

    /// <summary>Waits until the job has been in a state, and returns that state's data.</summary>
    public static async Task<IDictionary<string, string>> ReachedAsync(this JobStorage storage, string jobId, string state)
    {
        var monitor = storage.GetMonitoringApi();
        IList<StateHistoryDto> History() => monitor.JobDetails(jobId).History;

        await UntilAsync(
            () => History().Any(entry => entry.StateName == state),
            () => $"Job {jobId} was never {state}: {string.Join(", ", History().Select(entry => $"{entry.StateName} {entry.Reason}"))}");
        return History().First(entry => entry.StateName == state).Data;
    }

    public static Task EndsAsAsync(this JobStorage storage, string jobId, string state) =>
        UntilAsync(() => storage.StateOf(jobId) == state, () => $"Job {jobId} is {storage.StateOf(jobId)}, not {state}.");

    public static string? ParameterOf(this JobStorage storage, string jobId, string name)
    {
        using var connection = storage.GetConnection();
        return connection.GetJobParameter(jobId, name);
    }

    public static string StateOf(this JobStorage storage, string jobId)
    {
        using var connection = storage.GetConnection();
        return connection.GetStateData(jobId).Name;
    }
}
