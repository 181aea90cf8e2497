using System.Runtime.CompilerServices;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Google.Protobuf;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>A session on a Spark Connect server, safe for concurrent use. Every failure is a <see cref="SparkException"/>.</summary>
internal sealed class SparkSession : IAsyncDisposable
{
    // Small enough for a plan to hold a thousand of them within Spark's limit on a request.
    private const int MaxInlineBytes = 64 * 1024;

    // Spark sets up its SQL engine for the first session that it is asked for.
    private static readonly TimeSpan FirstAnswerTimeout = TimeSpan.FromSeconds(60);

    private readonly SparkChannel _channel;
    private readonly SparkArtifacts _artifacts;
    private readonly PeriodicTimer _keepAlive = new(Timeout.InfiniteTimeSpan);
    private int _disposed;

    private SparkSession(SparkAddress address)
    {
        _channel = new SparkChannel(address);
        _artifacts = new SparkArtifacts(_channel);
    }

    public string Version { get; private set; } = "";

    /// <summary>Connects to a Spark of a tested version. A null string stands for the variable SPARK_REMOTE.</summary>
    public static Task<SparkSession> ConnectAsync(string? connectionString, CancellationToken cancellationToken) =>
        ConnectAsync(connectionString, allowUntestedVersion: false, cancellationToken);

    public static Task<SparkSession> ConnectAsync(
        string? connectionString, bool allowUntestedVersion, CancellationToken cancellationToken) =>
        ConnectAsync(SparkAddress.Parse(connectionString), allowUntestedVersion, cancellationToken);

    public static async Task<SparkSession> ConnectAsync(
        SparkAddress address, bool allowUntestedVersion, CancellationToken cancellationToken)
    {
        var session = new SparkSession(address);
        try
        {
            await session.OpenAsync(allowUntestedVersion, cancellationToken)
                .WaitAsync(FirstAnswerTimeout, CancellationToken.None).ConfigureAwait(false);
            return session;
        }
        catch (Exception failure)
        {
            await session.DisposeAsync().ConfigureAwait(false);
            if (failure is TimeoutException)
                throw new SparkException(SparkErrors.NoAnswer(address, $"it was silent for {FirstAnswerTimeout.TotalSeconds} s"));
            throw;
        }
    }

    public async Task<string?> GetConfigAsync(string key, CancellationToken cancellationToken)
    {
        var request = new ConfigRequest { Operation = new() { GetOption = new() { Keys = { key } } } };
        var response = await _channel.CallAsync(_channel.Client.ConfigAsync, request, cancellationToken).ConfigureAwait(false);
        return response.Pairs is [{ HasValue: true } pair] ? pair.Value : null;
    }

    public Task SetConfigAsync(IReadOnlyDictionary<string, string> settings, CancellationToken cancellationToken)
    {
        var pairs = settings.Select(setting => new KeyValue { Key = setting.Key, Value = setting.Value });
        var request = new ConfigRequest { Operation = new() { Set = new() { Pairs = { pairs } } } };
        return _channel.CallAsync(_channel.Client.ConfigAsync, request, cancellationToken);
    }

    /// <summary>Runs a query. Each batch, which may be empty, is valid until the next. Leaving early interrupts the query.</summary>
    public async IAsyncEnumerable<RecordBatch> QueryAsync(Relation relation, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var operation = new SparkOperation(_channel, new Plan { Root = relation });
        await using var disposal = operation.ConfigureAwait(false);
        while (await operation.NextAsync(cancellationToken).ConfigureAwait(false) is { } response)
        {
            if (response.ArrowBatch is null)
                continue;

            using var reader = new ArrowStreamReader(response.ArrowBatch.Data.Memory);
            while (reader.ReadNextRecordBatch() is { } batch)
            {
                using (batch)
                    yield return batch;
            }
        }
    }

    public async Task ExecuteAsync(Command command, CancellationToken cancellationToken)
    {
        var operation = new SparkOperation(_channel, new Plan { Command = command });
        await using var disposal = operation.ConfigureAwait(false);
        while (await operation.NextAsync(cancellationToken).ConfigureAwait(false) is not null)
        {
        }
    }

    public async Task<DataType> SchemaAsync(Relation relation, CancellationToken cancellationToken)
    {
        var request = new AnalyzePlanRequest { Schema = new() { Plan = new() { Root = relation } } };
        var response = await _channel.CallAsync(_channel.Client.AnalyzePlanAsync, request, cancellationToken).ConfigureAwait(false);
        return response.Schema.Schema_;
    }

    /// <summary>The URIs of the files that a relation would read.</summary>
    public async Task<IReadOnlyList<string>> FilesAsync(Relation relation, CancellationToken cancellationToken)
    {
        var request = new AnalyzePlanRequest { InputFiles = new() { Plan = new() { Root = relation } } };
        var response = await _channel.CallAsync(_channel.Client.AnalyzePlanAsync, request, cancellationToken).ConfigureAwait(false);
        return response.InputFiles.Files;
    }

    /// <summary>Uploads the rest of a stream. A name cannot take other content later.</summary>
    public Task UploadAsync(string artifactName, Stream content, CancellationToken cancellationToken) =>
        _artifacts.UploadAsync(artifactName, content, cancellationToken);

    /// <summary>Makes a small relation that stands for the rows of a batch. Many rows stay on the server until the session ends.</summary>
    public async Task<Relation> LocalRelationAsync(RecordBatch batch, CancellationToken cancellationToken)
    {
        var data = new MemoryStream();
        using (var writer = new ArrowStreamWriter(data, batch.Schema, leaveOpen: true))
        {
            writer.WriteRecordBatch(batch);
            writer.WriteEnd();
        }

        var rows = new LocalRelation { Data = UnsafeByteOperations.UnsafeWrap(data.GetBuffer().AsMemory(0, (int)data.Length)) };
        if (data.Length <= MaxInlineBytes)
            return new Relation { LocalRelation = rows };

        var hash = await _artifacts.CacheAsync(rows.ToByteArray(), cancellationToken).ConfigureAwait(false);
        return new Relation { CachedLocalRelation = new() { Hash = hash } };
    }

    /// <summary>Ends the session on the server, unless the connection string named it: then others may be using it.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 1)
            return;

        _keepAlive.Dispose();
        if (_channel.ServerSessionId is not null && _channel.Address.SessionId is null)
            await _channel.TryCallAsync(_channel.Client.ReleaseSessionAsync, new ReleaseSessionRequest()).ConfigureAwait(false);
        _artifacts.Dispose();
        _channel.Dispose();
    }

    private async Task OpenAsync(bool allowUntestedVersion, CancellationToken cancellationToken)
    {
        var request = new AnalyzePlanRequest { SparkVersion = new() };
        var response = await _channel.CallAsync(_channel.Client.AnalyzePlanAsync, request, cancellationToken).ConfigureAwait(false);
        _channel.ServerSessionId = response.ServerSideSessionId;
        Version = response.SparkVersion?.Version ?? "";
        if (!allowUntestedVersion && Version.Split('.') is not ["4", "0" or "1", ..])
        {
            var address = _channel.Address;
            throw new SparkException(
                $"The server at {address} runs Spark {address.Redact(Version)}, and SafeTasks is tested with 4.0 and 4.1. " +
                "Spark's protocol for workers changes between versions. Use a tested one, or allow others in the engine's options.");
        }

        var timeout = await GetConfigAsync(SparkKeepAlive.TimeoutSetting, cancellationToken).ConfigureAwait(false);
        _keepAlive.Period = SparkKeepAlive.Interval(timeout);
        _ = SparkKeepAlive.RunAsync(_channel, _keepAlive);
    }
}
