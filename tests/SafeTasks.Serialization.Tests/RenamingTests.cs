using System.Text.Json;

namespace SafeTasks.Serialization.Tests;

/// <summary>No name decides a value: with every identifier renamed, each program gets the same diagnostics, and the same arrives.</summary>
public sealed class RenamingTests
{
    private const int Seed = 1;

    private static readonly JsonSerializerOptions WithTuples = new() { IncludeFields = true };

    /// <summary>The programs that stand alone, and those that need a part from elsewhere.</summary>
    public static TheoryData<string, string?> Programs
    {
        get
        {
            var all = new TheoryData<string, string?>
            {
                { "Habits", null }, { "HabitsUser", "Habits" }, { "FromLibrary", "Library" }, { "Hierarchies", "HierarchyLibrary" },
            };
            var alone = typeof(SampleProgram).Assembly.GetManifestResourceNames()
                .Where(name => char.IsUpper(name[0]) && !name.StartsWith("CompiledWith", StringComparison.Ordinal))
                .Except(["Habits", "FromLibrary", "Library", "Hierarchies", "HierarchyLibrary"]);
            foreach (var program in alone)
                all.Add(program, null);
            return all;
        }
    }

    [Theory]
    [MemberData(nameof(Programs))]
    public async Task A_program_does_the_same_under_other_names(string program, string? library)
    {
        var project = ProjectOf(program);
        TestProject[] libraries = library is null ? [] : [LibraryOf(library)];
        BuildResult[] built = [.. libraries.Select(each => each.Generate())];
        var original = project.Referencing(built).Generate();
        var expected = await RunAsync(original, built);

        foreach (var isMisleading in new[] { false, true })
        {
            var renamer = new Renamer(isMisleading, Seed);
            BuildResult[] others = [.. libraries.Zip(built, (each, result) => renamer.Rename(each, result.Compilation).Generate())];
            var renamed = renamer.Rename(project, original.Compilation).Referencing(others).Build().Verify();

            Assert.Equal(renamer.Restore(expected), renamer.Restore(await RunAsync(renamed, others)));
            Assert.InRange(renamer.Count, 10, int.MaxValue);
        }
    }

    private static TestProject ProjectOf(string program) => program switch
    {
        "Habits" => new(HabitTests.Program, SampleProgram.Text(program)),
        "HabitsUser" => new(HabitTests.Program),
        _ when SampleProgram.Text(program) is var source && source.Contains("class Samples", StringComparison.Ordinal) =>
            SampleProgram.Project(source),
        _ => new(SampleProgram.Text(program)),
    };

    private static TestProject LibraryOf(string name) =>
        new(SampleProgram.Text(name)) { Name = "Library", GlobalUsings = [], Generators = [] };

    /// <summary>What the program answers, as text. One that only returns its samples has them shipped and compared.</summary>
    private static async Task<string> RunAsync(BuildResult program, BuildResult[] libraries)
    {
        if (program.Compilation.Assembly.GetTypeByMetadataName("Test")?.GetMembers("Run") is not [_])
            return "";

        var result = await program.RunAsync<object>(libraries);
        if (result is not ITaskClosure samples)
            return JsonSerializer.Serialize(result, WithTuples);

        Wire.AssertShips(samples);
        return "unchanged";
    }
}
