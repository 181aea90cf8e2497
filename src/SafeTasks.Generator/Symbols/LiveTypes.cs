using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Symbols;

/// <summary>The types of .NET and of well-known libraries whose objects work only in the process that made them.</summary>
internal static class LiveTypes
{
    private static readonly string[] Connections =
    [
        "System.Data.IDbConnection", "System.Data.Common.DbDataSource", "System.Net.Http.HttpMessageInvoker", "System.Net.Sockets.Socket",
        "System.Net.Sockets.TcpClient", "System.Net.Sockets.UdpClient", "System.Net.Mail.SmtpClient", "System.Net.Quic.QuicConnection",
        "System.Net.WebSockets.ClientWebSocket", "System.Net.WebClient", "System.IO.Pipes.NamedPipeClientStream",
        "System.ServiceModel.ClientBase", "System.DirectoryServices.Protocols.LdapConnection",
        "Microsoft.EntityFrameworkCore.DbContext", "Microsoft.AspNetCore.SignalR.Client.HubConnection",
        "Microsoft.Azure.Cosmos.CosmosClient", "Grpc.Core.ChannelBase", "StackExchange.Redis.IConnectionMultiplexer",
        "MongoDB.Driver.IMongoClient", "Confluent.Kafka.IClient", "RabbitMQ.Client.IConnection", "MailKit.IMailService",
        "Amazon.Runtime.IAmazonService", "Renci.SshNet.BaseClient", "RestSharp.IRestClient",
    ];

    private static readonly string[] Loggers =
    [
        "Microsoft.Extensions.Logging.ILogger", "Serilog.ILogger", "NLog.ILogger", "log4net.ILog", "System.Diagnostics.TraceSource",
    ];

    private static readonly string[] OtherServices =
    [
        "Microsoft.Extensions.Logging.ILoggerFactory", "System.Net.Http.IHttpClientFactory",
        "Microsoft.Extensions.Configuration.IConfiguration", "System.IServiceProvider",
        "Microsoft.Extensions.Options.IOptions", "Microsoft.Extensions.Options.IOptionsMonitor",
    ];

    public static bool IsDisposable(this ITypeSymbol type) =>
        type.IsOrInherits("System.IDisposable") || type.IsOrInherits("System.IAsyncDisposable");

    /// <summary>A connection, or a client that keeps connections.</summary>
    public static bool IsConnection(this ITypeSymbol type) =>
        type is { IsValueType: false, SpecialType: SpecialType.None } && (Connections.Any(type.IsOrInherits) || IsAzureClient(type));

    public static bool IsLogger(this ITypeSymbol type) => Loggers.Any(type.IsOrInherits);

    /// <summary>Whether a value of the type comes from dependency injection, so that it is a resource and never a capture.</summary>
    public static bool IsCommonService(this ITypeSymbol type) => type.IsLogger() || OtherServices.Any(type.IsOrInherits);

    // The Azure SDK has hundreds of clients and no common base. Its guidelines fix their names.
    private static bool IsAzureClient(ITypeSymbol type) =>
        type.Name.EndsWith("Client", StringComparison.Ordinal)
        && type.ContainingAssembly?.Identity.PublicKeyToken is [0x92, 0x74, 0x21, 0x59, 0xe1, 0x2e, 0x44, 0xc8];
}
