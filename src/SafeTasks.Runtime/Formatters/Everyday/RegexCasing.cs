using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace SafeTasks.Serialization.Everyday;

/// <summary>
/// A Regex takes the current culture when it is made, and goes by its name to pair the letters i, I, İ and ı. It does not say which
/// culture that was, so it is asked: which of the three pairings gives the same matches as it does?
/// </summary>
internal static partial class RegexCasing
{
    private const string Letters = "iIİı";
    private const int MostLettersTried = 8;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly string[] Pairings = ["", "en", "tr"];
    private static readonly ConditionalWeakTable<Regex, string> Known = [];

    /// <summary>Null if no culture has a say in what the pattern matches.</summary>
    public static string? CultureOf(Regex regex, bool isGenerated)
    {
        var mayIgnoreCase = regex.Options.HasFlag(RegexOptions.IgnoreCase) || regex.ToString().Contains("(?", StringComparison.Ordinal);
        if (!mayIgnoreCase || regex.Options.HasFlag(RegexOptions.CultureInvariant))
            return null;

        // The source generator takes the invariant culture unless it is given another.
        var likely = isGenerated ? "" : CultureInfo.CurrentCulture.Name;
        var ignoresCase = regex.Options.HasFlag(RegexOptions.IgnoreCase) || InlineIgnoreCase().IsMatch(regex.ToString());
        return ignoresCase ? Known.GetOrAdd(regex, Find, likely) : likely;
    }

    public static Regex Make(string pattern, RegexOptions options, TimeSpan timeout, string culture)
    {
        var (context, current) = (ExecutionContext.Capture(), CultureInfo.CurrentCulture);
        try
        {
            CultureInfo.CurrentCulture = new NamedCulture(culture);
            var regex = new Regex(pattern, options, timeout);
            Known.Add(regex, culture);
            return regex;
        }
        finally
        {
            // Assigning the culture back would pin it, and the caller would no longer follow the process's default.
            if (context is not null)
                ExecutionContext.Restore(context);
            else
                CultureInfo.CurrentCulture = current;
        }
    }

    private static string Find(Regex regex, string likely)
    {
        var texts = RegexSamples.Of(regex.ToString(), regex.Options).SelectMany(WithEachLetter).Distinct().ToList();
        var options = regex.Options & ~RegexOptions.Compiled;
        try
        {
            return texts.Count == 0 ? likely : Pairings.Prepend(likely).FirstOrDefault(Agrees, likely);
        }
        catch (RegexMatchTimeoutException)
        {
            return likely;
        }

        bool Agrees(string culture)
        {
            var candidate = Make(regex.ToString(), options, Patience, culture);
            return texts.TrueForAll(text => MatchOf(candidate, text) == MatchOf(regex, text));
        }
    }

    private static (int Index, int Length) MatchOf(Regex regex, string text) =>
        regex.Match(text) is { Success: true } match ? (match.Index, match.Length) : (-1, 0);

    // One place at a time, and all at once, since any of several may be the one that matches.
    private static IEnumerable<string> WithEachLetter(string sample) =>
        from place in Enumerable.Range(0, sample.Length).Where(place => Letters.Contains(sample[place])).Take(MostLettersTried)
        from letter in Letters
        from text in new[] { $"{sample[..place]}{letter}{sample[(place + 1)..]}", sample.Replace(sample[place], letter) }
        select text;

    [GeneratedRegex(@"\(\?[mnsx]*i", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex InlineIgnoreCase();

    /// <summary>Gives a Regex the name, also on a worker that has no culture data.</summary>
    private sealed class NamedCulture(string name) : CultureInfo("")
    {
        public override string Name => name;
    }
}
