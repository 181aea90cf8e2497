using System.Reflection;

namespace SafeTasks.Contracts.Tests;

/// <summary>Each line of former.txt is a closure that SafeTasks 0.1 wrote, and what its task answered once 0.1 had read it.</summary>
public sealed class FormerLayoutTests
{
    private static readonly BuildResult Library =
        new TestProject(Fixture("FormerLibrary.cs")) { Name = "Library", GlobalUsings = [], Generators = [] }.Build().Verify();

    private static readonly Release App = new(Fixture("FormerApp.cs").Replace("using SafeTasks;", ""), Fixture("former.contracts"))
    {
        Libraries = [Library],
    };

    private static readonly Deployed Upgraded = new(App);

    private static readonly (byte[] Bytes, string Answer)[] Stored =
    [
        .. Fixture("former.txt").Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ', 2))
            .Select(parts => (Convert.FromHexString(parts[0]), parts[1])),
    ];

    [Fact]
    public void Stored_closures_open_as_they_did() => Assert.All(Stored, stored => Assert.Equal(stored.Answer, Answer(Upgraded, stored.Bytes)));

    [Fact]
    public void An_upgrade_alone_strands_nothing() =>
        Assert.All(Upgraded.Built.Diagnostics, diagnostic => Assert.Equal("SAFE402", diagnostic.Id));

    [Fact]
    public void Both_layouts_can_be_recorded_side_by_side()
    {
        var recorded = App with { Contracts = App.Record() };

        Assert.Contains("_items", recorded.Contracts);
        Assert.Empty(recorded.Build().Diagnostics);
    }

    [Fact]
    public void They_still_open_once_a_capture_has_been_appended()
    {
        var later = new Deployed(App with { Source = App.Source.Replace("Vouched vouched)", "Vouched vouched, [Capture] int? more = null)") });

        Assert.DoesNotContain(later.Built.Diagnostics, diagnostic => diagnostic.Id != "SAFE402");
        Assert.Equal(Stored[2].Answer, Answer(later, Stored[2].Bytes));
    }

    [Fact]
    public void Only_values_with_something_new_get_other_bytes_and_those_now_arrive_whole()
    {
        var closures = (ITaskClosure[])Call(Upgraded, "Run");
        var written = closures
            .Select(closure => SafeTaskSerializer.Serialize(closure, TestSupport.StoredForm.Unchecked)).ToList();

        // The last byte is a cached hash code, which is written as one that is still to be computed.
        Assert.Equal([.. Stored[0].Bytes[..^1], 0], written[0]);
        Assert.Equal(closures.Select(closure => Call(Upgraded, "Answer", closure)), written.Select(bytes => Answer(Upgraded, bytes)));

        // Version 0.1 refuses a higher format by its number, and another layout by its fingerprint.
        Assert.Equal([1, 1, 1, 1, 1, 1, 2, 2], written.Select(bytes => (int)bytes[1]));
        Assert.All(written[1..6].Zip(Stored[1..6]), pair => Assert.NotEqual(Start(pair.Second.Bytes), Start(pair.First)));
    }

    private static string Fixture(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", name));

    /// <summary>The envelope, up to the end of the fingerprint's hash.</summary>
    private static byte[] Start(byte[] closure) => closure[..(Array.IndexOf(closure, (byte)0xC4) + 10)];

    private static object Answer(Deployed build, byte[] bytes) => Call(build, "Answer", SafeTaskSerializer.Deserialize(bytes, build.Catalog));

    private static object Call(Deployed build, string method, params object[] arguments) =>
        build.Assembly.GetType("Test")!.GetMethod(method)!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
}
