using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace SafeTasks.Engine;

/// <summary>
/// Stands in for any <see cref="ILogger{T}"/> on a worker without logging. That interface adds no members, so one object can
/// answer for every <c>T</c>, with none of the reflection that making a <see cref="NullLogger{T}"/> would take.
/// </summary>
internal sealed class SilentLogger : ILogger, IDynamicInterfaceCastable
{
    private static readonly SilentLogger Instance = new();

    /// <summary>A logger or logger factory of the given type that writes nothing, or null for any other type.</summary>
    public static object? For(Type type) =>
        type == typeof(ILoggerFactory) ? NullLoggerFactory.Instance : type == typeof(ILogger) || IsTypedLogger(type) ? Instance : null;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => NullLogger.Instance.BeginScope(state);

    public bool IsEnabled(LogLevel logLevel) => false;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
    }

    public bool IsInterfaceImplemented(RuntimeTypeHandle interfaceType, bool throwIfNotImplemented) =>
        IsTypedLogger(Type.GetTypeFromHandle(interfaceType)!);

    public RuntimeTypeHandle GetInterfaceImplementation(RuntimeTypeHandle interfaceType) => default;

    private static bool IsTypedLogger(Type type) => type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(ILogger<>);
}
