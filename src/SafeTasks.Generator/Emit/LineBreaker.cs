using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Emit;

/// <summary>Breaks the long lines of generated code where a person would: after an arrow, or between the items of a list.</summary>
internal static class LineBreaker
{
    private const int Width = 140;
    private const string Step = "    ";
    private const string RawQuotes = "\"\"\"";
    private const string LiteralAlone = """^([+?] |\w*: )?"([^"\\]|\\.)*"[,;)\]]*$""";

    public static string Fit(string code)
    {
        StringBuilder? fitted = null;
        var copied = 0;
        var isInRawString = false;
        for (int start = 0, end; start < code.Length; start = end + 1)
        {
            end = code.IndexOf('\n', start) is >= 0 and var next ? next : code.Length;
            var text = code.AsSpan(start, end - start).TrimStart();
            if (!isInRawString && end - start > Width)
            {
                var lines = Break(code[start..(end - text.Length)], text.ToString());
                (fitted ??= new(code.Length + Width)).Append(code, copied, start - copied).Append(string.Join("\n", lines));
                copied = end;
            }

            isInRawString = isInRawString ? !text.StartsWith(RawQuotes.AsSpan()) : text.EndsWith((" " + RawQuotes).AsSpan());
        }

        return fitted?.Append(code, copied, code.Length - copied).ToString() ?? code;
    }

    private static bool Fits(string indent, string text) => indent.Length + text.Length <= Width;

    private static int LastSpace(string beside, string text) => text.LastIndexOf(' ', Math.Max(0, Width - beside.Length));

    private static IEnumerable<string> Break(string indent, string text)
    {
        if (Fits(indent, text))
            return [indent + text];
        if (text.StartsWith("//", StringComparison.Ordinal))
            return BreakComment(indent, text);
        if (Regex.IsMatch(text, LiteralAlone) && LastSpace(indent + "\" ", text) is var space && space > text.IndexOf('"'))
            return [$"{indent}{text[..space]} \"", .. Break(indent, $"+ \"{text[(space + 1)..]}")];

        var (joint, lists) = Scan(text);
        var list = lists.OrderBy(cuts => text[cuts[0] - 1] == '<').ThenByDescending(cuts => cuts[^1] - cuts[0]).FirstOrDefault();
        if (joint > 0 && (list is null || list[0] < joint || text[list[0] - 1] == '<' || Fits(indent + Step, text[joint..].TrimStart())))
            return [.. Break(indent, text[..joint].TrimEnd()), .. Break(indent + Step, text[joint..].TrimStart())];
        if (list is null)
            return [indent + text];

        // What follows the list stays with its last item.
        list[^1] = text.Length;
        var items = list.Zip(list.Skip(1), (start, end) => text[start..end].Trim());
        return [.. Break(indent, text[..list[0]]), .. items.SelectMany(item => Break(indent + Step, item))];
    }

    private static IEnumerable<string> BreakComment(string indent, string text)
    {
        var marker = text.StartsWith("///", StringComparison.Ordinal) ? "/// " : "// ";
        var space = LastSpace(indent, text);
        return space <= marker.Length ? [indent + text] : [indent + text[..space], .. Break(indent, marker + text[(space + 1)..])];
    }

    /// <summary>Outside all brackets: the place to break the line in two, if any, and the places between the items of each list.</summary>
    private static (int Joint, List<List<int>> Lists) Scan(string text)
    {
        var joint = 0;
        var depth = 0;
        var cuts = new List<int>();
        var lists = new List<List<int>>();
        foreach (var token in SyntaxFactory.ParseTokens(text))
        {
            // An angle bracket that stands between spaces compares.
            var isSpaced = token.SpanStart > 0 && text[token.SpanStart - 1] == ' ';
            switch (token.Text)
            {
                case "[" when token.SpanStart > 0:
                case "(" or "{":
                case "<" when !isSpaced:
                    cuts = depth++ == 0 ? [token.Span.End] : cuts;
                    break;
                case ")" or "]" or "}" when depth > 0:
                case ">" when depth > 0 && !isSpaced:
                    if (--depth == 0 && token.SpanStart > cuts[0])
                        lists.Add([.. cuts, token.SpanStart]);
                    break;
                case "," when depth == 1:
                    cuts.Add(token.Span.End);
                    break;
                case "=>" or "=" or "," when depth == 0 && joint == 0 && token.Span.End < text.Length:
                    joint = token.Span.End;
                    break;
                case ":" or "?" when depth == 0 && joint == 0 && isSpaced:
                    joint = token.SpanStart;
                    break;
            }
        }

        return (joint, lists);
    }
}
