using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>The connection to a server, and the identity of one session on it.</summary>
internal sealed class SparkChannel : IDisposable
{
    private readonly GrpcChannel _channel;
    private readonly string _sessionId;

    public SparkChannel(SparkAddress address)
    {
        Address = address;
        _sessionId = address.SessionId ?? Guid.NewGuid().ToString();
        _channel = GrpcChannel.ForAddress(address.Uri, new GrpcChannelOptions
        {
            HttpClient = CreateHttpClient(address),
            DisposeHttpClient = true,
            MaxReceiveMessageSize = address.MaxMessageSize,
            MaxSendMessageSize = address.MaxMessageSize,
        });
        Client = new(_channel);
    }

    /// <summary>How long a server gets for a call that takes no work, such as a release.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(10);

    public SparkAddress Address { get; }

    public SparkConnectService.SparkConnectServiceClient Client { get; }

    /// <summary>The server's own id for the session. Sent back, it makes a restarted server refuse us.</summary>
    public string? ServerSessionId { get; set; }

    /// <summary>Fills the fields that every request has, under the same names but different numbers.</summary>
    public T Sign<T>(T request) where T : IMessage
    {
        Set("session_id", _sessionId);
        Set("user_context", new UserContext { UserId = Address.UserId });
        Set("client_type", Address.UserAgent);
        if (ServerSessionId is not null)
            Set("client_observed_server_side_session_id", ServerSessionId);
        return request;

        void Set(string field, object value) => request.Descriptor.FindFieldByName(field)?.Accessor.SetValue(request, value);
    }

    /// <summary>Makes a call whose failure is the caller's to know.</summary>
    public async Task<TResponse> CallAsync<TRequest, TResponse>(
        Func<TRequest, CallOptions, AsyncUnaryCall<TResponse>> method, TRequest request, CancellationToken cancellationToken)
        where TRequest : IMessage
    {
        try
        {
            using var call = method(Sign(request), new CallOptions(cancellationToken: cancellationToken));
            return await call.ResponseAsync.ConfigureAwait(false);
        }
        catch (RpcException failure)
        {
            throw await SparkErrors.ExplainAsync(this, failure, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Makes a call that must neither hang nor hide another error. Gives null if it fails.</summary>
    public async Task<TResponse?> TryCallAsync<TRequest, TResponse>(
        Func<TRequest, CallOptions, AsyncUnaryCall<TResponse>> method, TRequest request)
        where TRequest : IMessage
        where TResponse : class
    {
        try
        {
            using var call = method(Sign(request), new CallOptions(deadline: DateTime.UtcNow + Patience));
            return await call.ResponseAsync.ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is RpcException or ObjectDisposedException)
        {
            return null;
        }
    }

    public void Dispose() => _channel.Dispose();

    private static HttpClient CreateHttpClient(SparkAddress address)
    {
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = Patience,
            EnableMultipleHttp2Connections = true,
            AllowAutoRedirect = false,
            // A proxy could read what is not encrypted.
            UseProxy = address.UsesTls && !address.Uri.IsLoopback,
            // Finds a peer that vanished. Spark drops a client that pings more often than every five minutes.
            KeepAlivePingDelay = TimeSpan.FromMinutes(6),
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
            SslOptions = { CertificateChainPolicy = address.Trust },
        };
        var client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        foreach (var (name, value) in address.Headers)
            client.DefaultRequestHeaders.TryAddWithoutValidation(name, value);
        if (address.Token is not null)
            client.DefaultRequestHeaders.Authorization = new("Bearer", address.Token);
        return client;
    }
}
