using Hangfire.Logging;

namespace SafeTasks.Hangfire.Exact;

/// <summary>Writes to the provider that Hangfire has at the time, for a logger that is made before the app has set one.</summary>
internal sealed class LateLog(string name) : ILog
{
    public bool Log(LogLevel logLevel, Func<string>? messageFunc, Exception? exception = null)
    {
        try
        {
            return !FilterSetup.IsMakingDefaults && LogProvider.GetLogger(name).Log(logLevel, messageFunc, exception);
        }
        catch (ObjectDisposedException)
        {
            // The provider is that of a host which has stopped.
            return false;
        }
    }
}
