using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Behaviour;

/// <summary>A service that tasks report to, so that a test can see what happened on the workers.</summary>
public class Probe
{
    private readonly ConcurrentQueue<string> _events = [];

    public virtual IReadOnlyList<string> Events => [.. _events];

    /// <summary>Waits for something that must happen. The limit is only there to end a test that has failed.</summary>
    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "What the test was waiting for did not happen.");
    }

    public virtual void Record(string text) => _events.Enqueue(text);

    public int Count(string prefix) => Events.Count(text => text.StartsWith(prefix, StringComparison.Ordinal));

    public virtual void Reset() => _events.Clear();

    public IServiceCollection AddTo(IServiceCollection services) => services
        .AddSingleton(this)
        .AddScoped(_ => new Handle("service", this))
        .AddKeyedSingleton("greeting", new Uri("urn:hello"));
}

/// <summary>A resource that reports its life.</summary>
public sealed class Handle : IDisposable
{
    private readonly Probe _probe;
    private readonly bool _failsToClose;
    private bool _closed;

    public Handle(string name, Probe probe, bool failsToClose = false)
    {
        (Name, _probe, _failsToClose) = (name, probe, failsToClose);
        probe.Record($"open {name}");
    }

    public string Name { get; }

    public Guid Id { get; } = Guid.NewGuid();

    public T Use<T>(T value)
    {
        ObjectDisposedException.ThrowIf(_closed, this);
        return value;
    }

    public void Dispose()
    {
        _closed = true;
        _probe.Record($"close {Name}");
        if (_failsToClose)
            throw new IOException("flush failed");
    }
}
