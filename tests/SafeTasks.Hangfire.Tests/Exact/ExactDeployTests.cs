using Hangfire.Storage.SQLite;
using Microsoft.CodeAnalysis;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Exact;

/// <summary>One process enqueues into a SQLite file, and another build serves it.</summary>
public sealed class ExactDeployTests : IDisposable
{
    private const string Call = """Hangfire.BackgroundJob.Enqueue<IBilling>(billing => billing.Bill(new Order().Add("pen")));""";
    private const string Mark = "[assembly: SafeTasks.ExactJobArguments]";
    private const string Open = """
        var options = new Hangfire.Storage.SQLite.SQLiteStorageOptions { QueuePollInterval = TimeSpan.FromMilliseconds(50) };
        Hangfire.JobStorage.Current = new Hangfire.Storage.SQLite.SQLiteStorage(args[0], options);
        """;

    private const string Serve = Open + """
        Hangfire.Logging.LogProvider.SetCurrentLogProvider(new Hangfire.Logging.LogProviders.ColouredConsoleLogProvider(
            Hangfire.Logging.LogLevel.Warn));
        Hangfire.JobActivator.Current = new Maker();
        using var server = new Hangfire.BackgroundJobServer(new Hangfire.BackgroundJobServerOptions { WorkerCount = 1 });
        SpinWait.SpinUntil(() => Billing.IsDone, TimeSpan.FromSeconds(60));

        sealed class Maker : Hangfire.JobActivator { public override object ActivateJob(Type type) => new Billing(); }
        """;

    private const string Shop = """
        public interface IBilling { void Bill(Order order); }

        public sealed class Billing : IBilling
        {
            public static volatile bool IsDone;
            public void Bill(Order renamed) { Console.WriteLine($"billed {renamed}"); IsDone = true; }
        }

        public sealed class Order
        {
            private readonly List<string> _items = [];
            [Newtonsoft.Json.JsonIgnore] public string Cache { get; set; } = "new";
            public Order Add(string item) { _items.Add(item); Cache = "used"; return this; }
            public override string ToString() => $"[{string.Join(" ", _items)}] {Cache}";
        }
        """;

    private readonly ExactProject _project = new();

    public void Dispose() => _project.Dispose();

    [Fact]
    public async Task A_server_reads_the_jobs_of_a_library_whose_code_it_never_runs()
    {
        var shop = Library("Shop", Shop);
        var front = (OnSqlite($"{Mark} public static class Front {{ public static void Buy() => {Call} }}") with { Name = "Front" })
            .Referencing(shop).Generate();

        await RunAsync(Open + "Front.Buy();", shop, front);

        Assert.Equal(["billed [pen] new"], await RunAsync(Serve, shop, front));
    }

    [Fact]
    public async Task A_server_that_does_not_know_the_calls_names_its_job_classes_or_warns()
    {
        var shop = Library("Shop", Shop);
        await RunAsync(Mark + Open + Call, shop);
        Assert.Equal(["billed [pen] new"], await RunAsync("[assembly: SafeTasks.ExactJobArguments(typeof(Billing))]" + Serve, shop));

        await RunAsync(Mark + Open + Call, shop);
        var output = await RunAsync(Serve, shop);

        Assert.Contains("billed [] new", output);
        Assert.Contains(output, line => line.Contains("Add [assembly: ExactJobArguments(typeof(IBilling))]", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("_items = [];", "_items = []; public string? Note { get; set; }", "billed [pen] new")]
    [InlineData("List<string> _items", "List<object> _items", "billed [] new")]
    public async Task A_later_build_reads_the_bytes_if_they_fit_and_else_the_JSON(string before, string after, string billed)
    {
        await RunAsync(Mark + Open + Call, Library("Shop", Shop));

        var later = Library("Shop", "[assembly: SafeTasks.ExactJobArguments(typeof(IBilling))]" + Shop.Replace(before, after));
        var output = await RunAsync(Serve, later);

        Assert.True(output.Contains(billed), string.Join('\n', output));
        Assert.Equal(billed.Contains("[]"), output.Any(line => line.Contains("takes its arguments from JSON")));
    }

    private static BuildResult Library(string name, string source) => (OnSqlite(source) with { Name = name }).Generate();

    private Task<string[]> RunAsync(string program, params BuildResult[] libraries) =>
        _project.RunAsync(OnSqlite(program).Referencing(libraries).Generate(), Path.Combine(_project.Folder, "jobs.db"), libraries);

    private static TestProject OnSqlite(params string[] sources)
    {
        var project = ExactProject.Of(sources);
        return project with { References = project.References.Add(MetadataReference.CreateFromFile(typeof(SQLiteStorage).Assembly.Location)) };
    }
}
