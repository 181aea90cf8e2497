using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SafeTasks.Serialization.Everyday;

/// <summary>Makes short texts that a pattern is likely to match, with the letter i wherever it may stand.</summary>
internal static partial class RegexSamples
{
    private const int MostBranches = 16, LongestSample = 400;
    private const string Letters = "iIİıa0 -_.@/:\n\t";

    /// <summary>
    /// Some for each way of always taking the first, the second or a later branch of the alternations. What must not be there decides
    /// a match too, so it is tried in its place and alone.
    /// </summary>
    public static IEnumerable<string> Of(string pattern, RegexOptions options)
    {
        var tokens = Token().Matches(pattern).ToList();
        if (options.HasFlag(RegexOptions.IgnorePatternWhitespace) || pattern.Contains("(?x", StringComparison.Ordinal))
            tokens = [.. Token().Matches(Comment().Replace(pattern, "")).Where(token => !string.IsNullOrWhiteSpace(token.Value))];

        var forOneLetter = tokens.Where(token => token.Groups["letter"].Success).Select(token => token.Value);
        var letters = forOneLetter.Distinct().ToDictionary(token => token, LetterOf);
        var branches = Math.Min(MostBranches, 1 + tokens.Count(token => token.Value == "|"));
        return Enumerable.Range(0, branches)
            .SelectMany(branch => Samples(tokens, letters, branch, isContrary: false).Concat(Samples(tokens, letters, branch, true)))
            .Distinct();
    }

    private static IEnumerable<string> Samples(List<Match> tokens, Dictionary<string, string> letters, int branch, bool isContrary)
    {
        Stack<Group> open = new([new Group(IsNegative: false)]);
        var last = "";
        var lastGroup = "";
        foreach (var token in tokens)
        {
            var added = "";
            if (token.Value == ")" && open.Peek().IsNegative)
                yield return open.Peek().Text(branch);

            if (token.Groups["open"].Success)
                open.Push(new(token.Groups["negative"].Success));
            else if (token.Value == "|")
                open.Peek().Branches.Add(new());
            else if (token.Value == ")" && open.Count > 1)
                added = last = lastGroup = open.Pop() is var group && (isContrary || !group.IsNegative) ? group.Text(branch) : "";
            else if (token.Groups["again"].Success)
                added = last = lastGroup;
            else if (token.Groups["letter"].Success)
                added = last = letters[token.Value];
            else if (int.TryParse(token.Groups["least"].Value, CultureInfo.InvariantCulture, out var least) && least > 1)
                added = string.Concat(Enumerable.Repeat(last, least - 1));

            if (open.Peek().Branches[^1] is { Length: < LongestSample } text)
                text.Append(added);
        }

        yield return open.Peek().Text(branch);
    }

    private static string LetterOf(string token)
    {
        try
        {
            var one = token is [not '.'] ? null : new Regex(token, RegexOptions.CultureInvariant);
            return one is null ? token : (Letters + token).Select(char.ToString).FirstOrDefault(one.IsMatch) ?? "";
        }
        catch (ArgumentException)
        {
            return "";
        }
    }

    [GeneratedRegex(
        """
        \(\?[imnsx-]+\) | \(\?\#[^)]*\) | \\[bBAzZG] | [$^|)]
        | (?<open>\( (\? ((?<negative>!|<!) | <= | [=>:] | <[^>]*> | '[^']*' | [imnsx-]+:))?)
        | (?<again>\\[1-9] | \\k<[^>]*>)
        | \{(?<least>[0-9]{1,2})(,[0-9]*)?\} | [*+?]
        | (?<letter>\[\^?\]?(\\.|[^\]\\])*\]\]? | \\[pP]\{[^}]*\} | \\u.{4} | \\x.{2} | \\. | .)
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.Singleline)]
    private static partial Regex Token();

    [GeneratedRegex(@"(?<![\\\[?])#.*")]
    private static partial Regex Comment();

    /// <param name="IsNegative">Whether it says what must not be there.</param>
    private sealed record Group(bool IsNegative)
    {
        public List<StringBuilder> Branches { get; } = [new()];

        public string Text(int branch) => Branches[branch % Branches.Count].ToString();
    }
}
