using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace SafeTasks.ClusterLab;

/// <summary>Keeps the warnings of the category SafeTasks.</summary>
public sealed class LogRecorder : ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<string> _warnings = [];

    public void AddTo(IServiceCollection services) => services.AddSingleton<ILoggerProvider>(this);

    public string[] Find(string text) => [.. _warnings.Where(warning => warning.Contains(text, StringComparison.Ordinal))];

    public ILogger CreateLogger(string categoryName) => categoryName == "SafeTasks" ? this : NullLogger.Instance;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter)
    {
        if (IsEnabled(logLevel))
            _warnings.Enqueue(formatter(state, exception));
    }

    public IDisposable BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Dispose()
    {
    }
}
