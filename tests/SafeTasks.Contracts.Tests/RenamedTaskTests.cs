using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace SafeTasks.Contracts.Tests;

/// <summary>In each text, <c>«old→new»</c> marks what differs between the recorded version and the next.</summary>
public class RenamedTaskTests
{
    [Theory]
    [InlineData("partial class Jobs { [DistributedTask] static void «Send→Mail»([Capture] int a) { } }",
        "[DistributedTask(\"Jobs.Send\")] static")]
    [InlineData("partial class «Jobs→Work» { [DistributedTask()] static void Send() { } }", "[DistributedTask(\"Jobs.Send\")] static")]
    [InlineData("namespace «A→B»; partial class Jobs { [DistributedTask /* c */] static partial void Send() { } }",
        "[DistributedTask(\"A.Jobs.Send\") /* c */]")]
    [InlineData("partial class Jobs { [Obsolete, DistributedTask(\"«a\\\"b→c»\")] static void Send() { } }",
        "[Obsolete, DistributedTask(\"a\\\"b\")]")]
    [InlineData("partial class Jobs { [DistributedTask«→(\"send\")»] static void Send() { } }", "[DistributedTask(\"Jobs.Send\")]")]
    [InlineData("partial class Jobs { [DistributedTask] static partial void «Send→Mail»(); static partial void «Send→Mail»() { } }",
        "(\"Jobs.Send\")]")]
    public async Task The_fix_pins_the_old_id(string source, string expected)
    {
        var (old, @new) = new Release(source).Versions();

        var pinned = await PinAsync(@new.After(old));

        Assert.Contains(expected, pinned.Source, StringComparison.Ordinal);
        Assert.Empty(pinned.Build().Diagnostics);
    }

    [Fact]
    public async Task A_task_that_was_renamed_and_grew_reads_old_bytes_once_pinned()
    {
        var (old, @new) = new Release("""
            public partial class Jobs { [DistributedTask] public static void «Send→Mail»([Capture] int a«→, [Capture] int b = 2») { } }
            public class Test { public static ITaskClosure Run() => new Jobs.«Send→Mail»Closure(1); }
            """).Versions();

        var deployed = new Deployed(await PinAsync(@new.After(old)));

        Assert.Equal("SAFE402", Assert.Single(deployed.Built.Diagnostics).Id);
        Assert.Equal(deployed.Write(), deployed.Rewrite(new Deployed(old).Write()));
    }

    [Fact]
    public void Tasks_of_one_shape_are_paired_by_their_names()
    {
        var (old, @new) = new Release("""
            partial class «Jobs→Work»
            {
                «→[DistributedTask] static void Added() { } // warning SAFE402»
                [DistributedTask] static void Archive«→Async»() { } // error SAFE401
                [DistributedTask] static void Bill() { } // error SAFE401
                [DistributedTask] static void Clean([Capture] «int→long» days) { } // error SAFE401
            }
            """).Versions();

        var messages = @new.After(old).Build().Verify().Messages.ToList();

        Assert.All([("ArchiveAsync", "Archive"), ("Bill", "Bill"), ("Clean", "Clean")], pair => Assert.Contains(messages, message =>
            message.Contains($"If '{pair.Item1}' is that task", StringComparison.Ordinal)
            && message.Contains($"[DistributedTask(\"Jobs.{pair.Item2}\")]", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_removed_task_is_reported_at_its_entry_and_no_stranger_is_blamed()
    {
        var (old, @new) = new Release("partial class Jobs { [DistributedTask] static void «Send([Capture] int a)→Clean()» { } }")
            .Versions();
        var release = @new.After(old);

        var diagnostics = release.Build().Diagnostics.OrderBy(diagnostic => diagnostic.Id).ToList();

        Assert.Equal(["SAFE401", "SAFE402"], diagnostics.Select(diagnostic => diagnostic.Id));
        Assert.Contains("'Jobs.Send' would be stranded: the task was removed", diagnostics[0].GetMessage(null), StringComparison.Ordinal);
        Assert.EndsWith("job Jobs.Send", SourceText.From(release.Contracts!).ToString(diagnostics[0].Location.SourceSpan),
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_changed_capture_is_offered_no_pin()
    {
        var (old, @new) = Release.OfTask("[Capture] «int→Guid» a").Versions();

        Assert.Empty(await FixesAsync(@new.After(old)));
    }

    private static async Task<Release> PinAsync(Release release) => release with { Source = Assert.Single(await FixesAsync(release)) };

    private static async Task<List<string>> FixesAsync(Release release)
    {
        var diagnostic = Assert.Single(release.Build().Diagnostics);
        using var workspace = new AdhocWorkspace();
        var project = workspace.AddProject("App", LanguageNames.CSharp).WithMetadataReferences(TestProject.DefaultReferences)
            .AddDocument("Usings.cs", "global using System; global using SafeTasks;").Project;
        var document = project.AddDocument("Source0.cs", release.Source, filePath: "Source0.cs");
        var provider = System.Reflection.Assembly.Load("SafeTasks.CodeFixes").GetTypes()
            .Where(type => type.IsDefined(typeof(ExportCodeFixProviderAttribute), inherit: false))
            .Select(type => (CodeFixProvider)Activator.CreateInstance(type)!)
            .Single(fix => fix.FixableDiagnosticIds.Contains(diagnostic.Id));
        var actions = new List<CodeAction>();
        await provider.RegisterCodeFixesAsync(new CodeFixContext(document, diagnostic, (action, _) => actions.Add(action), default));

        var sources = new List<string>();
        foreach (var action in actions)
        {
            var changed = (await action.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution;
            sources.Add((await changed.GetDocument(document.Id)!.GetTextAsync()).ToString());
        }

        return sources;
    }
}
