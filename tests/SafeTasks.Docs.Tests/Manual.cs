using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Docs.Tests;

/// <summary>The repository's Markdown pages.</summary>
internal static partial class Manual
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static IEnumerable<string> Pages => new[] { "docs", "src", "samples", "benchmarks" }
        .Select(folder => Path.Combine(Root, folder)).Where(Directory.Exists)
        .SelectMany(folder => Directory.EnumerateFiles(folder, "*.md", SearchOption.AllDirectories))
        .Select(path => Path.GetRelativePath(Root, path).Replace('\\', '/'))
        .Where(path => !path.Contains("/bin/", StringComparison.Ordinal) && !path.Contains("/obj/", StringComparison.Ordinal))
        .Append("README.md").Order(StringComparer.Ordinal);

    public static string Read(string page) => File.ReadAllText(Path.Combine(Root, page));

    public static string WithoutCode(string page) => AnyBlock().Replace(Read(page), "");

    /// <summary>What a link calls each heading, by GitHub's rule.</summary>
    public static IEnumerable<string> Anchors(string page) => Heading().Matches(Read(page))
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    /// <summary>Each C# block as a whole source file. A block fenced as <c>csharp continued</c> extends the one before it.</summary>
    public static List<string> Programs(string page)
    {
        var programs = new List<string>();
        foreach (Match block in CSharpBlock().Matches(Read(page)))
        {
            var code = block.Groups["code"].Value;
            if (block.Groups["continued"].Success)
                programs[^1] = Join(programs[^1], code);
            else
                programs.Add(code);
        }

        return programs;
    }

    // C# wants usings, then statements, then types, whichever block they were shown in.
    private static string Join(string first, string second)
    {
        var units = new[] { first, second }.Select(code => SyntaxFactory.ParseCompilationUnit(code)).ToList();
        var members = units.SelectMany(unit => unit.Members).OrderBy(member => member.RawKind != (int)SyntaxKind.GlobalStatement);
        return string.Concat(units.SelectMany(unit => unit.Usings).Select(directive => directive + "\n").Distinct())
            + string.Concat(units.SelectMany(unit => unit.AttributeLists).Select(list => list.ToFullString()))
            + string.Concat(members.Select(member => member.ToFullString()));
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "SafeTasks.sln")) ? folder.FullName : FindRoot(folder.Parent!);

    [GeneratedRegex(@"^ *```(?:csharp|cs)(?<continued> continued)?\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CSharpBlock();

    [GeneratedRegex(@"^ *```.*?^ *```|`[^`\n]*`", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex AnyBlock();

    [GeneratedRegex("^#+ (.*)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
