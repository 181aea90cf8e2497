using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.Generator.Columns;

/// <summary>Knows the parts of Spark SQL in which a parameter's marker would mean nothing.</summary>
internal static class SqlLexer
{
    // One that is never closed runs to the end.
    private static readonly Regex QuotesAndComments = new(
        """
          \b[rR]'[^']*'? | \b[rR]"[^"]*"?                   # raw text
        | '(\\.|[^'\\])*'? | "(\\.|[^"\\])*"?               # text with escapes
        | `[^`]*`?                                          # a name
        | --(\\\n|[^\r\n])*                                 # a comment, to the end of its line
        | /\*(?>/\*(?<open>)|\*/(?<-open>)|(?!\*/).)*(\*/)? # a comment, which may hold others
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.ExplicitCapture);

    public static IEnumerable<TextSpan> FindQuotesAndComments(string query) =>
        QuotesAndComments.Matches(query).Cast<Match>().Select(match => new TextSpan(match.Index, match.Length));
}
