using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.ClusterLab;

/// <summary>Workers as separate processes on loopback. Without Redis, the first is the primary and must stay alive.</summary>
public sealed class ProcessCluster : IDisposable
{
    private readonly Stack<IDisposable> _started = [];
    private SiloSettings _first;
    private int? _redisPort;

    public TimeSpan ProbeTimeout { get; init; } = TimeSpan.FromSeconds(2);

    public static bool HasRedis =>
        Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator).Any(folder => File.Exists($"{folder}/redis-server")) == true;

    /// <summary>Waits until a job reaches this many workers, since news of a silo takes a moment to spread.</summary>
    public static async Task WaitForWorkersAsync(SafeTaskEngine engine, int count)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        for (var log = new ProgressLog(); log.Workers.Count < count; await Task.Delay(100))
        {
            await engine.Parallelize(new int[4 * count], 4 * count).Map(new LabTasks.SpinClosure(TimeSpan.FromMilliseconds(2)))
                .WithProgress(log = new ProgressLog()).CountAsync(patience.Token);
        }
    }

    public async Task StartRedisAsync()
    {
        _redisPort = SiloSettings.FindFreePort();
        await Keep(new ChildProcess("redis-server", ["--bind", "127.0.0.1", "--port", $"{_redisPort}", "--save", ""]))
            .WaitForAsync("Ready to accept connections");
    }

    public async Task<ChildProcess> StartWorkerAsync(string name, IReadOnlyDictionary<string, string> environment = null)
    {
        var settings = SiloSettings.Create(name, _first, _redisPort) with { ProbeTimeout = ProbeTimeout };
        _first ??= settings;
        var worker = StartRole("worker", settings, environment);
        await worker.WaitForAsync("ready");
        return worker;
    }

    /// <summary>Starts a silo that probes the others and has none of the lab's tasks.</summary>
    public Task StartSpectatorAsync() => StartWorkerAsync(Roles.Spectator);

    public ChildProcess StartStalledDriver() => StartRole("stalled-driver", _first, environment: null);

    public async Task<SafeTaskEngine> ConnectAsync(Action<OrleansEngineOptions> configure = null, LogRecorder logs = null)
    {
        var client = Keep(await _first.StartClientAsync(builder => builder
            .ConfigureServices(services => logs?.AddTo(services))
            .AddSafeTasksEngine(configure)));
        return client.Services.GetRequiredService<SafeTaskEngine>();
    }

    public void Dispose()
    {
        while (_started.TryPop(out var started))
            started.Dispose();
    }

    private ChildProcess StartRole(string role, SiloSettings settings, IReadOnlyDictionary<string, string> environment) =>
        Keep(new ChildProcess("dotnet", [typeof(Roles).Assembly.Location, role, JsonSerializer.Serialize(settings)], environment));

    private T Keep<T>(T started)
        where T : IDisposable
    {
        _started.Push(started);
        return started;
    }
}

public sealed class ProgressLog(Action<JobProgress> onReport = null) : IProgress<JobProgress>
{
    public HashSet<string> Workers { get; } = [];

    public int Retries { get; private set; }

    public void Report(JobProgress value)
    {
        Workers.Add(value.Worker);
        Retries = value.Retries;
        onReport?.Invoke(value);
    }
}
