using System.Collections.Concurrent;
using System.Security.Cryptography;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>What a session's executors get as files, each of them once: the app, broadcasts and large closures.</summary>
internal sealed class Uploads(SparkSession session)
{
    private readonly ConcurrentDictionary<string, Lazy<Task>> _parts = [];

    /// <summary>The app's folder among the session's files.</summary>
    public string App { get; } = $"safetasks-{Guid.NewGuid():N}";

    public async Task SendAppAsync(Stream archive, CancellationToken cancellationToken)
    {
        await session.UploadAsync($"archives/{App}.zip#{App}", archive, cancellationToken);
        await session.SetConfigAsync(
            new Dictionary<string, string> { ["spark.sql.execution.pyspark.python"] = $"{App}/{Launcher.FileName}" }, cancellationToken);
    }

    /// <summary>The file that holds a part of a plan, or null if the plan does.</summary>
    public async Task<string?> EnsureAsync(PlanPart part, CancellationToken cancellationToken)
    {
        if (part.IsInline)
            return null;

        // Another job may wait for the same upload, so one job's cancellation does not end it.
        var name = $"{App}-{part.Hash ?? Convert.ToHexString(SHA256.HashData(part.Bytes!))}";
        await _parts.GetOrAdd(name, _ => new(() => SendAsync(name, part))).Value.WaitAsync(cancellationToken);
        return name;
    }

    private async Task SendAsync(string name, PlanPart part)
    {
        try
        {
            await session.UploadAsync($"files/{name}", new MemoryStream(part.Bytes!), CancellationToken.None);
            Telemetry.CountBytesSent(part.Length, part.Kind);
        }
        catch
        {
            _parts.TryRemove(name, out _);
            throw;
        }
    }
}
