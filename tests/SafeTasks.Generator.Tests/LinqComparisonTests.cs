using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Generator.Tests;

/// <summary>
/// Builds each program of the folder Lambdas twice: once with a <c>Map</c> that is LINQ's <c>Select</c>, and once with a dataset's.
/// A line with a marker must get that diagnostic alone, and every other line the same answers both times.
/// </summary>
public class LinqComparisonTests
{
    private const string Harness = """
        global using static Test;

        public static class Test
        {
            private static readonly List<(int Line, Func<Task<string>> Answer)> Cases = [];

            public static void Case<T>(Func<ROWS<T>> rows, [System.Runtime.CompilerServices.CallerLineNumber] int line = 0) =>
                Cases.Add((line, async () => string.Join(" ", await Collect(rows()))));

            public static async Task<Dictionary<int, string>> Run()
            {
                Lambdas.Add();
                var answers = new Dictionary<int, string>();
                foreach (var (line, answer) in Cases)
                {
                    try { answers.Add(line, await answer()); }
                    catch (NotSupportedException) { answers.Add(line, "refused"); }
                }

                return answers;
            }

            MEMBERS
        }
        """;

    private const string OfLinq = """
        public sealed record Query<T>(IEnumerable<T> Items)
        {
            public Query<TOut> Map<TOut>(Func<T, TOut> task) => new(Items.Select(task));
            public Query<TOut> Map<TOut>(Func<T, Task<TOut>> task) => new(Items.Select(row => Task.Run(() => task(row)).Result));
        }

        public static Query<int> Rows => new([1, 2]);
        private static Task<IEnumerable<T>> Collect<T>(Query<T> rows) => Task.FromResult(rows.Items);
        """;

    private const string OfEngine = """
        private static readonly LocalEngine Engine = new(new() { Strict = true, MaxAttempts = 1 });
        public static Dataset<int> Rows => Engine.Parallelize([1, 2], 1);
        private static async Task<IEnumerable<T>> Collect<T>(Dataset<T> rows) => await rows.CollectAsync();
        """;

    public static TheoryData<string> Programs => [.. typeof(LinqComparisonTests).Assembly.GetManifestResourceNames()];

    [Theory]
    [MemberData(nameof(Programs))]
    public async Task A_lambda_answers_as_under_LINQ_or_gets_one_diagnostic(string program)
    {
        var source = Read(program);
        var lines = source.Split('\n');
        var linq = Build(Regex.Replace(source, "// (error|warning) SAFE.*", ""), "Query", OfLinq);
        var engine = Build(source, "Dataset", OfEngine);

        var expected = await linq.RunAsync<Dictionary<int, string>>();
        var actual = await engine.RunAsync<Dictionary<int, string>>();

        Assert.Equal(lines.Count(line => line.Contains("Case(() =>", StringComparison.Ordinal)), expected.Count);
        Assert.All(expected.Keys.Where(line => !IsMarked(line, "warning")), line =>
            Assert.Equal(IsMarked(line, "error") ? "refused" : expected[line], actual[line]));

        bool IsMarked(int line, string severity) => lines[line - 1].Contains($"// {severity} SAFE", StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Programs))]
    public void Half_typed_lambdas_crash_neither_the_generator_nor_an_analyzer(string program)
    {
        var random = new Random(1);
        var damaged = Read(program).Split('\n').Select(line =>
            Regex.Matches(line, @"(?<=Map\(.*)\w+") is [_, ..] words && words[random.Next(words.Count)] is var word
                ? line.Remove(word.Index, word.Length)
                : line);

        var diagnostics = ProjectOf(string.Join("\n", damaged), "Dataset", OfEngine).Build().Diagnostics;

        Assert.Contains(diagnostics, diagnostic => diagnostic.Id.StartsWith("CS", StringComparison.Ordinal));
        Assert.DoesNotContain(diagnostics, diagnostic => diagnostic.Id is "AD0001" or "CS8785");
    }

    private static string Read(string program)
    {
        using var reader = new StreamReader(typeof(LinqComparisonTests).Assembly.GetManifestResourceStream(program));
        return reader.ReadToEnd();
    }

    private static TestProject ProjectOf(string source, string rows, string members) =>
        new(source, Harness.Replace("ROWS", rows).Replace("MEMBERS", members))
        {
            ParseOptions = new CSharpParseOptions(LanguageVersion.Preview, preprocessorSymbols: ["PROJECT", "DROPPED"]),
        };

    private static BuildResult Build(string source, string rows, string members)
    {
        var result = ProjectOf(source, rows, members).Build();

        // The programs are awkward on purpose, so the compiler has its doubts.
        var diagnostics = result.Diagnostics.RemoveAll(diagnostic =>
            diagnostic.Severity == DiagnosticSeverity.Warning && diagnostic.Id.StartsWith("CS", StringComparison.Ordinal));
        return (result with { Diagnostics = diagnostics }).Verify();
    }
}
