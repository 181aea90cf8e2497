using System.Reflection;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Analyzers;

/// <summary>Makes descriptors that share one category and, if the build knew its repository, link to their page there.</summary>
internal static class Rule
{
    private static readonly string? Repository = FindRepository();

    public static DiagnosticDescriptor Error(string id, string title, string message, params string[] tags) =>
        Create(id, title, message, DiagnosticSeverity.Error, tags);

    public static DiagnosticDescriptor Warning(string id, string title, string message) =>
        Create(id, title, message, DiagnosticSeverity.Warning);

    public static DiagnosticDescriptor Suggestion(string id, string title, string message) =>
        Create(id, title, message, DiagnosticSeverity.Info);

    private static DiagnosticDescriptor Create(
        string id, string title, string message, DiagnosticSeverity severity, params string[] tags) =>
        new(id, title, message, "SafeTasks", severity, isEnabledByDefault: true, helpLinkUri: HelpLink(id), customTags: tags);

    private static string? HelpLink(string id) => Repository is null ? null : $"{Repository}/blob/HEAD/docs/diagnostics/{id}.md";

    /// <summary>The web address in the build property RepositoryUrl, which may be a clone URL with a user name or a token in it.</summary>
    private static string? FindRepository()
    {
        var metadata = typeof(Rule).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>();
        var text = metadata.FirstOrDefault(item => item.Key == "RepositoryUrl")?.Value;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("https" or "http"))
            return null;

        var address = url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
        return address.EndsWith(".git", StringComparison.Ordinal) ? address.Substring(0, address.Length - ".git".Length) : address;
    }
}
