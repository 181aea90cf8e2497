using Microsoft.Extensions.Logging;
using SafeTasks.Engine;
using SafeTasks.Serialization;

namespace SafeTasks.CompilerServices;

/// <summary>Gives a task its services, and takes charge of the resources that its factories make.</summary>
public sealed class ResourceOwner
{
    private readonly ResourceLifetime _lifetime;
    private readonly TaskDefinition _task;
    private readonly TaskContext? _context;

    internal ResourceOwner(ResourceLifetime lifetime, TaskDefinition task, TaskContext? context)
    {
        _lifetime = lifetime;
        _task = task;
        _context = context;
        CancellationToken = lifetime.CancellationToken;
    }

    /// <summary>The attempt that the resources are for.</summary>
    public TaskContext Context =>
        _context?.HandOut()
        ?? throw new InvalidOperationException("A worker-scoped resource outlives every attempt, so it has no TaskContext.");

    /// <summary>Cancelled with the attempt, or with the worker while a worker-scoped resource is being made.</summary>
    public CancellationToken CancellationToken { get; private init; }

    /// <summary>For the task that reads an attempt's files.</summary>
    internal SourceRows Source { get; init; } = null!;

    private string Remedy =>
        _lifetime.Host.ServicesRemedy is { } remedy ? remedy
        : (_lifetime.Job?.Services ?? _lifetime.Host.Services) is not null ? "Register it with the worker's services"
        : _lifetime.Job is null ? "Set LocalEngineOptions.Services"
        : "Give the SafeTaskWorker a service provider";

    /// <summary>Has a resource disposed in reverse order, unless it is a service or already has an owner.</summary>
    public T Own<T>(T resource)
    {
        if (resource is IDisposable or IAsyncDisposable)
            _lifetime.Own(resource, _task);

        return resource;
    }

    /// <summary>A service from the attempt's scope. A logger needs no registration.</summary>
    /// <exception cref="InvalidOperationException">The worker has no such service.</exception>
    public T GetRequiredService<T>(object? key = null)
        where T : notnull =>
        (T)(Resolve(typeof(T), key) ?? (key is null ? StandIn(typeof(T)) : null) ?? throw Missing(typeof(T), key));

    /// <summary>A service from the attempt's scope, or the default if the worker has none.</summary>
    public T? GetService<T>(object? key = null) => Resolve(typeof(T), key) is { } service ? (T)service : default;

    /// <summary>Encodes a factory's argument, for <see cref="GetSharedAsync"/>.</summary>
    public ReadOnlyMemory<byte> Argument<T>(Formatter<T> formatter, T value) =>
        ValueCodec.Key(formatter, value, _task.Id, _lifetime.Host.Serializer);

    /// <summary>The worker's one resource for this factory and these arguments. A creation that fails is tried again next time.</summary>
    public ValueTask<T> GetSharedAsync<T>(string factory, ReadOnlyMemory<byte>[] arguments, Func<ResourceOwner, ValueTask<T>> create) =>
        new(_lifetime.Host.SharedResources.GetAsync(_lifetime, factory, arguments, _task, create).WaitAsync(CancellationToken));

    /// <summary>The same owner, for a task that can be stopped before its attempt is.</summary>
    internal ResourceOwner With(CancellationToken token) => new(_lifetime, _task, _context) { CancellationToken = token };

    private object? Resolve(Type type, object? key) =>
        _lifetime.GetService(type, key, _task)
        ?? (type == typeof(ILogger) && key is null ? GetService<ILoggerFactory>()?.CreateLogger(_task.Id) : null);

    private object? StandIn(Type type) => SilentLogger.For(type) ?? _lifetime.Job?.Construct(type, _task, _lifetime);

    private InvalidOperationException Missing(Type type, object? key) =>
        new($"Task {_task.Name} needs the service {type}{(key is null ? "" : $" with the key '{key}'")}, which the worker does not have. " +
            $"{Remedy}, or name a factory: [Resource(nameof(Open))].");
}
