using System.Reflection;

namespace SafeTasks.Contracts.Tests;

/// <summary>Each line of stored.txt is a closure that SafeTasks 0.2 wrote, and what its task answered once 0.2 had read it.</summary>
public sealed class SecondReleaseTests
{
    private static readonly BuildResult Library =
        new TestProject(Fixture("Library.cs")) { Name = "Library", GlobalUsings = [], Generators = [] }.Build().Verify();

    private static readonly Release App = new(Fixture("App.cs").Replace("using SafeTasks;", ""), Fixture("stored.contracts"))
    {
        Libraries = [Library],
    };

    private static readonly Deployed Upgraded = new(App);

    private static readonly (byte[] Bytes, string Answer)[] Stored =
    [
        .. Fixture("stored.txt").Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ', 2))
            .Select(parts => (Convert.FromHexString(parts[0]), parts[1])),
    ];

    [Fact]
    public void Stored_closures_open_as_they_did() =>
        Assert.Equal(Stored.Select(stored => stored.Answer), Stored.Select(stored => Answer(Upgraded, stored.Bytes)));

    [Fact]
    public void The_same_values_are_written_anew_and_give_the_same_answers()
    {
        var written = ((ITaskClosure[])Call(Upgraded, "Run"))
            .Select(closure => SafeTaskSerializer.Serialize(closure, TestSupport.StoredForm.Unchecked)).ToList();

        Assert.Equal(Stored.Select(stored => stored.Answer), written.Select(bytes => Answer(Upgraded, bytes)));
        Assert.Equal([false, false, false, true, true], written.Zip(Stored, (now, then) => Start(now).SequenceEqual(Start(then.Bytes))));
    }

    [Fact]
    public void An_upgrade_alone_strands_nothing()
    {
        Assert.Equal(["SAFE402"], Upgraded.Built.Diagnostics.Select(diagnostic => diagnostic.Id).Distinct());
        Assert.Empty((App with { Contracts = App.Record() }).Build().Diagnostics);
    }

    [Fact]
    public void They_still_open_once_a_capture_has_been_appended()
    {
        var later = new Deployed(App with { Source = App.Source.Replace("Halves halves)", "Halves halves, [Capture] int? more = null)") });

        Assert.DoesNotContain(later.Built.Diagnostics, diagnostic => diagnostic.Id != "SAFE402");
        Assert.Equal(Stored[0].Answer, Answer(later, Stored[0].Bytes));
    }

    [Fact]
    public void They_still_open_where_a_shippable_library_generates_the_formatter()
    {
        var source = App.Source;
        var start = source.IndexOf("[StructLayout", StringComparison.Ordinal);
        var end = source.IndexOf("public sealed class Replaced", StringComparison.Ordinal);
        var sheets = new TestProject("using System.Runtime.InteropServices;\n" + source[start..end]) { Name = "Sheets" }.Build().Verify();

        var moved = new Deployed(App with { Source = source[..start] + source[end..], Libraries = [Library, sheets] });

        Assert.Equal(Stored[0].Answer, Answer(moved, Stored[0].Bytes));
    }

    [Fact]
    public void An_enumeration_class_whose_state_no_longer_ships_keeps_its_layout()
    {
        var build = new TestProject("""
            public sealed class Lane
            {
                public static readonly Lane Fast = new(), Slow = new();
                private Lane() { }
                public SemaphoreSlim Gate { get; } = new(0);
            }
            public static partial class Test { [DistributedTask] static void Enter([Capture] Lane lane) { } }
            """).Build().Verify();

        Assert.Matches(@"(?s)ReleasedShapeTexts =>.*?Gate\W+Semaphore", build.GeneratedCode);
    }

    private static string Fixture(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "0.2", name));

    /// <summary>The task's id, and the hash of its fingerprint.</summary>
    private static byte[] Start(byte[] closure) => closure[2..(Array.IndexOf(closure, (byte)0xC4) + 10)];

    private static object Answer(Deployed build, byte[] bytes) =>
        Call(build, "Answer", SafeTaskSerializer.Deserialize(bytes, build.Catalog));

    private static object Call(Deployed build, string method, params object[] arguments) =>
        build.Assembly.GetType("Test")!.GetMethod(method)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
}
