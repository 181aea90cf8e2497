using Hangfire.Logging;

namespace SafeTasks.Hangfire;

/// <summary>Writes to Hangfire's log, whose provider a host may change at any time.</summary>
internal static class JobLog
{
    public static void Warn(string message) => LogProvider.GetLogger("SafeTasks.Hangfire").Warn(message);
}
