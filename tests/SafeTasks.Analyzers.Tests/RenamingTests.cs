namespace SafeTasks.Analyzers.Tests;

/// <summary>No name decides a diagnostic: with every identifier renamed, each program still gets just those that its lines mark.</summary>
public class RenamingTests
{
    private const int Seed = 1;

    public static TheoryData<string> All =>
    [
        .. typeof(Programs).Assembly.GetManifestResourceNames()
            .Where(name => name != "OrdinaryComputing" && !Programs.Read(name).StartsWith("# ", StringComparison.Ordinal)),
    ];

    [Theory]
    [MemberData(nameof(All))]
    public void A_program_gets_the_same_diagnostics_under_other_names(string program)
    {
        var project = ProjectOf(program);
        var original = project.Generate().Compilation;

        Assert.All([false, true], isMisleading =>
        {
            var renamer = new Renamer(isMisleading, Seed);
            renamer.Rename(project, original).Build().Verify();
            Assert.InRange(renamer.Count, 10, int.MaxValue);
        });
    }

    private static TestProject ProjectOf(string program) => new TestProject(Programs.Read(program)) switch
    {
        var project when program == "OrdinaryParsing" => project with
        {
            Sources = [.. project.Sources, Programs.Read("OrdinaryComputing")],
            Generators = [.. project.Generators, .. NoNoiseTests.FrameworkGenerators()],
        },
        var project when program == "BadCaptures" => project with { GlobalUsings = [] },
        var project => project with { WithSuggestions = true },
    };
}
