using System.Text.RegularExpressions;

namespace SafeTasks.Hangfire.Analyzers;

/// <summary>
/// A <c>{name:format}</c> in the text of a Hangfire attribute. SafeTasks.Hangfire compiles this file too, so that compile time and
/// run time read a text alike.
/// </summary>
/// <param name="Name">An argument's number, or a capture's name and any members, as in <c>order.Id</c>.</param>
/// <param name="Format">The alignment and format with their punctuation, or empty.</param>
internal sealed record Placeholder(string Name, string Format)
{
    private static readonly Regex Pattern = new(@"\{\{|\}\}|\{(?<name>[^{}:,]*)(?<format>[,:][^{}]*)?\}");

    /// <summary>Whether it is Hangfire's own kind, which stands for an argument of the job.</summary>
    public bool IsNumber => Name.Length > 0 && Name.All(c => c is >= '0' and <= '9');

    public string[] Path => Name.Split('.');

    /// <summary>The same as a format of the job's second argument, as in <c>{1:order.Id:D4}</c>, which any filter can fill.</summary>
    public string AsArgument => Format.Split([':'], 2) switch
    {
        [var alignment, var format] => $"{{1{alignment}:{Name}:{format}}}",
        _ => $"{{1{Format}:{Name}}}",
    };

    /// <summary>The capture that this asks the job's second argument for, if it does.</summary>
    public Placeholder? Capture => Name == "1" && Format.Split([':'], 2) is [_, var format] ? OfFormat(format) : null;

    /// <summary>The capture that a format of the job's second argument names.</summary>
    public static Placeholder OfFormat(string format) =>
        format.Split([':'], 2) is [var name, var rest] ? new(name, ":" + rest) : new(format, "");

    public static IEnumerable<Placeholder> In(string text) => Pattern.Matches(text).Cast<Match>().Select(From).OfType<Placeholder>();

    /// <summary>The text with each placeholder replaced. Doubled braces stay doubled.</summary>
    public static string Replace(string text, Func<Placeholder, string> replacement) =>
        Pattern.Replace(text, match => From(match) is { } placeholder ? replacement(placeholder) : match.Value);

    /// <summary>Whether the path starts at this property of a closure, by its own name or by that of its parameter.</summary>
    public bool StartsAt(string property)
    {
        var name = Path[0].TrimStart('_');
        return property == Path[0] || (name.Length > 0 && property == char.ToUpperInvariant(name[0]) + name.Substring(1));
    }

    /// <summary>The same format for another value.</summary>
    public string For(string name) => $"{{{name}{Format}}}";

    private static Placeholder? From(Match match) =>
        match.Groups["name"] is { Success: true } name ? new(name.Value.Trim(), match.Groups["format"].Value) : null;
}
