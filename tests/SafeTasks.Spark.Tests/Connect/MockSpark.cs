using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark.Tests.Connect;

/// <summary>A gRPC server on loopback, for what a real Spark will not do on demand.</summary>
internal sealed class MockSpark : IDisposable
{
    private readonly WebApplication _app;

    public MockSpark(X509Certificate2 certificate = null)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener =>
        {
            listener.Protocols = HttpProtocols.Http2;
            if (certificate is not null)
                listener.UseHttps(certificate);
        }));
        _app = builder.Build();
        _app.Run(AnswerAsync);
        _app.StartAsync().GetAwaiter().GetResult();
    }

    public string Address => $"sc://{new Uri(_app.Urls.Single()).Authority}/";

    public string Version { get; set; } = "4.1.2";

    /// <summary>What a method does in place of giving an empty response.</summary>
    public Dictionary<string, Func<HttpContext, Task>> Methods { get; } = [];

    public ConcurrentQueue<(string Method, Dictionary<string, string> Headers, byte[] Request)> Calls { get; } = [];

    public static async Task ReplyAsync(HttpContext context, IMessage response)
    {
        var header = new byte[5];
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(1), response.CalculateSize());
        await context.Response.Body.WriteAsync((byte[])[.. header, .. response.ToByteArray()]);
        context.Response.AppendTrailer("grpc-status", "0");
    }

    public static Task FailAsync(HttpContext context, Grpc.Core.StatusCode code, string message, ErrorInfo info = null)
    {
        context.Response.Headers["grpc-status"] = $"{(int)code}";
        context.Response.Headers["grpc-message"] = Uri.EscapeDataString(message);
        if (info is not null)
        {
            var detail = new RpcStatus.Types.Detail { TypeUrl = "type.googleapis.com/google.rpc.ErrorInfo", Value = info.ToByteString() };
            context.Response.Headers["grpc-status-details-bin"] = new RpcStatus { Details = { detail } }.ToByteString().ToBase64();
        }

        return Task.CompletedTask;
    }

    public void Dispose() => ((IDisposable)_app).Dispose();

    private async Task AnswerAsync(HttpContext context)
    {
        var method = context.Request.Path.Value.Split('/')[^1];
        var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        var headers = context.Request.Headers.ToDictionary(header => header.Key.ToLowerInvariant(), header => header.Value.ToString());
        Calls.Enqueue((method, headers, body.ToArray()[5..]));

        context.Response.ContentType = "application/grpc";
        if (Methods.TryGetValue(method, out var answer))
            await answer(context);
        else if (method == "AnalyzePlan")
            await ReplyAsync(context, new AnalyzePlanResponse { ServerSideSessionId = "mock", SparkVersion = new() { Version = Version } });
        else
            await ReplyAsync(context, new ReleaseSessionResponse());
    }
}
