using Google.Protobuf;
using Grpc.Core;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>Turns a failed call into a cause and a remedy. The RpcException is never kept, since a server may echo the token.</summary>
internal static class SparkErrors
{
    private const int MaxQuoteLength = 2000;

    /// <summary>Whether the connection failed, so that the server gave no verdict on the request.</summary>
    public static bool IsConnectionFailure(RpcException failure) =>
        failure.StatusCode == StatusCode.Unavailable
        || failure.Status.DebugException is HttpRequestException or IOException
        || failure.Status.DebugException?.GetBaseException() is TimeoutException;

    public static string? ClassOf(RpcException failure) => InfoOf(failure, "errorClass");

    public static async Task<SparkException> ExplainAsync(SparkChannel channel, RpcException failure, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var address = channel.Address;
        var local = failure.Status.DebugException;
        var said = address.Redact(local?.GetBaseException().Message ?? failure.Status.Detail);
        var whole = await FetchDetailsAsync(channel, failure).ConfigureAwait(false) ?? said;
        var errorClass = ClassOf(failure);
        return new SparkException(
            Describe(address, failure, Quote(said)),
            errorClass is null ? null : address.Redact(errorClass),
            local is null ? whole : null);
    }

    private static string Describe(SparkAddress address, RpcException failure, string said) => (ClassOf(failure), failure.Status) switch
    {
        ("INVALID_HANDLE.SESSION_CLOSED", _) =>
            $"The session on Spark at {address} has expired or was closed, and its uploads and views are gone. Connect again. " +
            "If this process was paused or cut off for long, raise the server's spark.connect.session.manager.defaultSessionTimeout.",
        ("INVALID_HANDLE.SESSION_CHANGED" or "INVALID_HANDLE.SESSION_NOT_FOUND", _) =>
            $"Spark at {address} no longer knows this session: the server was restarted, or another has its address. Connect again.",
        ("INVALID_HANDLE.OPERATION_ABANDONED", _) =>
            $"Spark at {address} dropped the query because its rows were not read for too long. " +
            "Read them sooner, or raise the server's spark.connect.execute.manager.detachedTimeout.",
        (null, { StatusCode: StatusCode.Unauthenticated or StatusCode.PermissionDenied }) => address.Token is null
            ? $"Spark at {address} wants a token ({said}). Add /;token=value to the connection string."
            : $"Spark at {address} rejected the token ({said}). Check that it is current, and percent-encoded in the connection string.",
        (_, { DebugException: HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } }) =>
            $"TLS with Spark at {address} failed ({said}). The server must speak TLS, with a certificate for that host name which " +
            "this machine trusts. use_ssl=true turns TLS on, and so does a token for another machine.",
        (null, { StatusCode: StatusCode.ResourceExhausted }) =>
            $"Spark at {address} or this client met a limit ({said}). For a message that is too large, " +
            "raise grpc_max_message_size in the connection string or the server's spark.connect.grpc.maxInboundMessageSize.",
        (null, var status) when IsConnectionFailure(failure) || status.StatusCode == StatusCode.Unimplemented => NoAnswer(address, said),
        _ => $"Spark failed the request: {said}",
    };

    public static string NoAnswer(SparkAddress address, string cause) =>
        $"No Spark Connect server answers at {address} ({cause}). Check the host and the port, and that the server is running, " +
        "or use SparkEngine.StartLocalAsync." + (address.UsesTls ? "" : " If it speaks TLS, add /;use_ssl=true.");

    // The status holds only the start of the text.
    private static async Task<string?> FetchDetailsAsync(SparkChannel channel, RpcException failure)
    {
        if (InfoOf(failure, "errorId") is not { } id)
            return null;

        var request = new FetchErrorDetailsRequest { ErrorId = id };
        var details = await channel.TryCallAsync(channel.Client.FetchErrorDetailsAsync, request).ConfigureAwait(false);
        if (details is not { Errors: [_, ..] })
            return null;

        var causes = details.Errors.Select(error => $"{error.ErrorTypeHierarchy.FirstOrDefault()}: {error.Message}");
        return channel.Address.Redact(string.Join("\nCaused by: ", causes));
    }

    private static string? InfoOf(RpcException failure, string key)
    {
        try
        {
            return RpcStatus.Parser.ParseFrom(failure.Trailers.GetValueBytes("grpc-status-details-bin") ?? []).Details
                .Where(detail => detail.TypeUrl.EndsWith("/google.rpc.ErrorInfo", StringComparison.Ordinal))
                .Select(detail => ErrorInfo.Parser.ParseFrom(detail.Value).Metadata.GetValueOrDefault(key))
                .FirstOrDefault();
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }

    // Leaves out the JVM's stack, and whatever a terminal would take for a command.
    private static string Quote(string text) =>
        string.Concat(text.Split("\n\tat ", 2)[0].Trim().Take(MaxQuoteLength).Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));
}
