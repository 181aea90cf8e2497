using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Analyzers;

/// <summary>Makes descriptors that share one category and link to their page under docs/diagnostics.</summary>
internal static class Rule
{
    private const string HelpFolder = "https://github.com/safetasks/safetasks/blob/main/docs/diagnostics/";

    public static DiagnosticDescriptor Error(string id, string title, string message) =>
        Create(id, title, message, DiagnosticSeverity.Error);

    public static DiagnosticDescriptor Warning(string id, string title, string message) =>
        Create(id, title, message, DiagnosticSeverity.Warning);

    public static DiagnosticDescriptor Suggestion(string id, string title, string message) =>
        Create(id, title, message, DiagnosticSeverity.Info);

    private static DiagnosticDescriptor Create(string id, string title, string message, DiagnosticSeverity severity) =>
        new(id, title, message, "SafeTasks", severity, isEnabledByDefault: true, helpLinkUri: $"{HelpFolder}{id}.md");
}
