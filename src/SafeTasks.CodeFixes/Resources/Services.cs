using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.CodeFixes.Resources;

internal static class Services
{
    private static readonly string[] Common =
    [
        "Microsoft.Extensions.Logging.ILogger", "Microsoft.Extensions.Logging.ILoggerFactory", "System.Net.Http.IHttpClientFactory",
        "Microsoft.Extensions.Configuration.IConfiguration", "System.IServiceProvider",
    ];

    /// <summary>Whether a value of the type always comes from dependency injection, so that it is a resource and never a capture.</summary>
    public static bool IsCommon(ITypeSymbol type) => Common.Any(name => type.Is(name));
}
