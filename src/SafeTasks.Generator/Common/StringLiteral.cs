using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator;

internal static class StringLiteral
{
    /// <summary>Any text as C#. The colon is escaped so that shortening names never touches a user's text.</summary>
    public static string Of(string text) => SymbolDisplay.FormatLiteral(text, quote: true).Replace("global::", "global\\u003A:");
}
