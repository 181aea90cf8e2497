using System.IO.Hashing;
using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using SafeTasks.Spark.Protocol;
using static SafeTasks.Spark.Protocol.AddArtifactsRequest.Types;

namespace SafeTasks.Spark;

/// <summary>Uploads files and cached data to a session.</summary>
internal sealed class SparkArtifacts(SparkChannel channel) : IDisposable
{
    private readonly int _chunkSize = Math.Clamp(channel.Address.MaxMessageSize / 2 ?? int.MaxValue, 1, 256 * 1024);
    private readonly SemaphoreSlim _caching = new(1);

    public async Task UploadAsync(string name, Stream content, CancellationToken cancellationToken)
    {
        if (content.CanSeek)
        {
            await SendAsync(name, content, cancellationToken).ConfigureAwait(false);
            return;
        }

        // Spark wants the length first.
        using var copy = File.Create(Path.GetTempFileName(), bufferSize: 0, FileOptions.DeleteOnClose);
        await content.CopyToAsync(copy, cancellationToken).ConfigureAwait(false);
        copy.Position = 0;
        await SendAsync(name, copy, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Puts data in the session's cache unless it is there, and gives the hash that names it.</summary>
    public async Task<string> CacheAsync(byte[] data, CancellationToken cancellationToken)
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(data));
        var name = $"cache/{hash}";

        // One at a time, so that no upload replaces a block that a query is reading.
        await _caching.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var request = new ArtifactStatusesRequest { Names = { name } };
            var known = await channel.CallAsync(channel.Client.ArtifactStatusAsync, request, cancellationToken).ConfigureAwait(false);
            if (known.Statuses.GetValueOrDefault(name) is not { Exists: true })
                await SendAsync(name, new MemoryStream(data), cancellationToken).ConfigureAwait(false);
            return hash;
        }
        finally
        {
            _caching.Release();
        }
    }

    public void Dispose() => _caching.Dispose();

    // Spark stops reading an upload that it refuses, but may leave the stream open. A write would then wait for room for ever.
    private static Task UnlessRefusedAsync(Task writing, Task answer) => Task.WhenAny(writing, answer).Unwrap();

    private async Task SendAsync(string name, Stream content, CancellationToken cancellationToken)
    {
        var length = content.Length - content.Position;
        var chunks = Math.Max(1, (length + _chunkSize - 1) / _chunkSize);
        var buffer = new byte[Math.Min(length, _chunkSize)];
        try
        {
            using var call = channel.Client.AddArtifacts(cancellationToken: cancellationToken);
            for (var index = 0L; index < chunks; index++)
            {
                var data = buffer.AsMemory(0, (int)Math.Min(_chunkSize, length - (index * _chunkSize)));
                await content.ReadExactlyAsync(data, cancellationToken).ConfigureAwait(false);
                var chunk = new ArtifactChunk { Data = UnsafeByteOperations.UnsafeWrap(data), Crc = Crc32.HashToUInt32(data.Span) };
                AddArtifactsRequest request = (index, chunks) switch
                {
                    // Spark refuses a chunked upload that has only one chunk.
                    (_, 1) => new() { Batch = new() { Artifacts = { new SingleChunkArtifact { Name = name, Data = chunk } } } },
                    (0, _) => new() { BeginChunk = new() { Name = name, TotalBytes = length, NumChunks = chunks, InitialChunk = chunk } },
                    _ => new() { Chunk = chunk },
                };
                await UnlessRefusedAsync(call.RequestStream.WriteAsync(channel.Sign(request), default), call.ResponseAsync)
                    .ConfigureAwait(false);
            }

            await UnlessRefusedAsync(call.RequestStream.CompleteAsync(), call.ResponseAsync).ConfigureAwait(false);
            if (await call.ResponseAsync.ConfigureAwait(false) is not { Artifacts: [{ IsCrcSuccessful: true }] })
                throw new SparkException($"'{name}' was damaged on its way to Spark at {channel.Address}, which discarded it. Try again.");
        }
        catch (RpcException failure)
        {
            throw await SparkErrors.ExplainAsync(channel, failure, cancellationToken).ConfigureAwait(false);
        }
    }
}
