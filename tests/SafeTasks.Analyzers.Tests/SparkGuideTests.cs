using System.Text.RegularExpressions;

namespace SafeTasks.Analyzers.Tests;

public partial class SparkGuideTests
{
    // Stands in for the real console, which all tests share.
    private const string Recorder = """
        public static class Console
        {
            public static List<string> Lines { get; } = [];

            public static void WriteLine(object value) => Lines.Add($"{value}");
        }
        """;

    [Theory]
    [InlineData("SparkGuide")]
    [InlineData("InlineGuide")]
    public void Examples_print_what_they_say(string guide)
    {
        var programs = Block().Matches(Programs.Read(guide)).Select(block => block.Groups[1].Value)
            .Where(code => Prints().IsMatch(code));

        Assert.NotEmpty(programs);
        Assert.All(programs, code =>
        {
            var assembly = new TestProject(code, Recorder).Build().Verify().Load();
            assembly.EntryPoint.Invoke(null, [Array.Empty<string>()]);

            var printed = (List<string>)assembly.GetType("Console").GetProperty("Lines").GetValue(null);
            Assert.Equal(Prints().Matches(code).Select(line => line.Groups[1].Value), printed);
        });
    }

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex("// prints (.*)")]
    private static partial Regex Prints();
}
