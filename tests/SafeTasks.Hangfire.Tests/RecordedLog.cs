using System.Collections.Concurrent;
using Hangfire.Logging;

namespace SafeTasks.Hangfire.Tests;

/// <summary>Collects the warnings in Hangfire's log, until another provider is set.</summary>
internal sealed class RecordedLog : ILogProvider, ILog
{
    public ConcurrentQueue<string> Lines { get; } = new();

    public static RecordedLog Start()
    {
        var log = new RecordedLog();
        LogProvider.SetCurrentLogProvider(log);
        return log;
    }

    public ILog GetLogger(string name) => this;

    public bool Log(LogLevel logLevel, Func<string>? messageFunc, Exception? exception = null)
    {
        if (logLevel == LogLevel.Warn && messageFunc is not null)
            Lines.Enqueue(messageFunc());
        return true;
    }
}
