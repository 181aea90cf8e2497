using System.Globalization;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>Keeps an idle session from expiring, which any request does.</summary>
internal static class SparkKeepAlive
{
    public const string TimeoutSetting = "spark.connect.session.manager.defaultSessionTimeout";

    /// <summary>Runs until the timer is disposed. A failure is left for the next real request to report.</summary>
    public static async Task RunAsync(SparkChannel channel, PeriodicTimer timer)
    {
        var request = new AnalyzePlanRequest { SparkVersion = new() };
        while (await timer.WaitForNextTickAsync().ConfigureAwait(false))
            await channel.TryCallAsync(channel.Client.AnalyzePlanAsync, request).ConfigureAwait(false);
    }

    /// <summary>A third of the server's timeout, which is written like 90s or 60m, and at most a minute.</summary>
    public static TimeSpan Interval(string? timeout)
    {
        var text = timeout?.Trim().ToLowerInvariant() ?? "";
        var unit = text.TrimStart("0123456789".ToCharArray());
        if (!long.TryParse(text[..^unit.Length], CultureInfo.InvariantCulture, out var count))
            return TimeSpan.FromMinutes(1);

        var seconds = unit switch
        {
            "" or "ms" => count / 1000.0,
            "s" => count,
            "m" or "min" => count * 60.0,
            _ => double.MaxValue,
        };
        return TimeSpan.FromSeconds(Math.Clamp(seconds / 3, 0.1, 60));
    }
}
