namespace SafeTasks.Benchmarks.Harness;

/// <summary>One line of the published table. Lower values are better, and a figure without a target is only reported.</summary>
internal sealed class Figure
{
    public const string Header = "| Work | Compared with | SafeTasks |\n|---|---|---|";

    private readonly string _line;

    private Figure(string work, string peer, double value, double? target, Func<double, string> inWords)
    {
        _line = $"| {work} | {peer} | {inWords(value)} |";
        Verdict = target is { } most ? $"  The target, {inWords(most)}, is {(value <= most ? "met" : "missed")}." : null;
    }

    /// <summary>Null if there is no target.</summary>
    public string? Verdict { get; }

    /// <summary>Our time divided by a peer's, which is printed as "twice as fast (0.5)".</summary>
    public static Figure Ratio(string work, string peer, double ratio, double? target = null) =>
        new(work, peer, ratio, target, Speed);

    /// <summary>Anything else. The unit follows the number, as in "12 bytes" or "3.5 times its size".</summary>
    public static Figure Amount(string work, double value, string unit, double? target = null) =>
        new(work, peer: "", value, target, value => $"{Digits(value)} {unit}");

    public override string ToString() => _line;

    private static string Speed(double ratio) => ratio switch
    {
        < 0.95 => $"{Times(1 / ratio)} as fast ({Digits(ratio)})",
        > 1.05 => $"{Times(ratio)} as long",
        _ => $"as fast ({Digits(ratio)})",
    };

    private static string Times(double factor) => Digits(factor) is var digits and not "2" ? $"{digits} times" : "twice";

    /// <summary>Two significant digits, which is as many as repeat from run to run.</summary>
    private static string Digits(double value) => value is 0 or >= 10 ? $"{value:N0}" : $"{value:G2}";
}
