namespace SafeTasks.Analyzers.Tests.Fixes;

public class ResourceFixTests
{
    private const string Store = """
        public sealed class StoreConnection(string address) : IDisposable
        {
            [WorkerLocal] private static int s_made;
            private readonly HttpClient _http = new();
            private bool _open;

            public int Number { get; } = ++s_made;
            public string Prefix { get; set; } = "";

            public void Open() => _open = _open ? throw new InvalidOperationException("already open") : true;
            public Task OpenAsync(CancellationToken token) => Task.Run(Open, token);
            public void Begin() => Open();
            public void Hang() => _http.Dispose();
            public void Connect() => _http.CancelPendingRequests();
            public void Close() { Console.WriteLine("sent"); _open = false; }
            public string Get(int key) => _open ? $"{Prefix}{address}{Number}:{key}" : throw new InvalidOperationException("closed");
            public void Dispose() { _open = false; _http.Dispose(); }
        }
        """;

    [Theory]
    [InlineData("using var db = new StoreConnection(address);\n        db.Open();\n        return db.Get(key);")]
    [InlineData("using (StoreConnection db = new(address))\n        {\n            db.Open();\n            return db.Get(key);\n        }")]
    [InlineData("var db = new StoreConnection(\"\"); db.Prefix = address; db.Open(); var row = db.Get(key); db.Dispose(); return row;")]
    [InlineData("using var db = new StoreConnection(address);\n        await db.OpenAsync(token);\n        return db.Get(key);")]
    [InlineData("using var db = Connect(address);\n        return db.Get(key);")]
    [InlineData("return Connect(address).Get(key);")]
    [InlineData("var db = new StoreConnection(address); db.Begin(); var row = db.Get(key); db.Hang(); return row;")]
    public async Task A_connection_made_for_each_row_becomes_a_resource(string body)
    {
        using var editor = new Editor(
            Job(body), Store, Driver.Returning(
                "[.. await rows.Map(new Job.FindClosure(\"db\")).CollectAsync(), await Job.Find(4, \"x\", default)]"));

        await editor.ApplyAsync("Make '");

        Assert.Equal("db1:1 db1:2 db1:3 x2:4", await editor.RunAsync());
    }

    [Theory]
    [InlineData("using var db = new StoreConnection($\"{key}\"); return db.Get(key);")]
    [InlineData("using var db = new StoreConnection(address); db.Prefix = $\"{key}\"; db.Open(); return db.Get(key);")]
    [InlineData("using var db = Connect(address); var row = db.Get(key); db.Close(); return row;")]
    [InlineData("using var db = new StoreConnection(address); if (key > 0) db.Begin(); return db.Get(key);")]
    [InlineData("using var db = Connect(address); var row = db.Get(key); return db.Prefix += row;")]
    [InlineData("using var http = new HttpClient(); http.DefaultRequestHeaders.Add(\"Key\", $\"{key}\"); return address;")]
    public async Task A_connection_that_depends_on_the_row_or_that_a_row_changes_gets_no_fix(string body)
    {
        using var editor = new Editor(Job(body), Store);

        Assert.Empty(await editor.TitlesAsync());
    }

    [Fact]
    public async Task A_method_that_is_only_named_like_set_up_still_runs_for_each_row()
    {
        using var editor = new Editor(
            Job("using var db = new StoreConnection(address); db.Begin(); db.Connect(); return db.Get(key);"), Store);

        await editor.ApplyAsync("Make '");

        Assert.Matches(@"db\.Connect\(\);\s+return db\.Get\(key\);[\s\S]+db\.Begin\(\);\s+return db;", await editor.TextAsync());
    }

    [Fact]
    public async Task A_captured_client_is_made_on_the_worker_as_it_was_on_the_driver()
    {
        using var editor = new Editor(
            """
            public partial class Job
            {
                public HttpClient Http { get; } = new() { BaseAddress = new Uri("http://localhost/") };

                [DistributedTask]
                public static partial string Link(int x, [Capture] HttpClient http, [Capture] string page) =>
                    $"{http.BaseAddress}{page}{x}";

                public Dataset<string> Run(Dataset<int> rows) => rows.Map(new LinkClosure(Http, "p"));
            }
            """,
            Driver.Returning("(await new Job().Run(rows).CollectAsync())[0]"));

        await editor.ApplyAsync("Make 'http' on the worker");

        Assert.Equal("http://localhost/p1", await editor.RunAsync());
    }

    [Fact]
    public async Task A_captured_database_connection_ships_its_connection_string()
    {
        using var editor = new Editor(
            """
            using System.Data;
            using System.Data.Common;
            using System.Diagnostics.CodeAnalysis;

            public sealed class FakeConnection(string address) : DbConnection
            {
                private ConnectionState _state;

                [AllowNull] public override string ConnectionString { get; set; } = address;
                public override string Database => "";
                public override string DataSource => "";
                public override string ServerVersion => "";
                public override ConnectionState State => _state;
                public override void Open() => _state = ConnectionState.Open;
                public override void Close() { }
                public override void ChangeDatabase(string name) { }
                protected override DbCommand CreateDbCommand() => throw new NotSupportedException();
                protected override DbTransaction BeginDbTransaction(IsolationLevel level) => throw new NotSupportedException();
            }

            public static partial class Job
            {
                [DistributedTask]
                public static partial string Show(int x, [Capture] FakeConnection db) => $"{db.ConnectionString} {db.State}";
            }
            """,
            Driver.Returning("(await rows.Map(new Job.ShowClosure(Db: new FakeConnection(\"orders\"))).CollectAsync())[0]"));

        await editor.ApplyAsync("Make 'db' on the worker");

        Assert.Equal("orders Open", await editor.RunAsync());
    }

    [Fact]
    public async Task A_captured_logger_comes_from_the_services()
    {
        using var editor = new Editor(
            """
            public static partial class Job
            {
                [DistributedTask]
                public static partial bool Has(int x, [Capture] Microsoft.Extensions.Logging.ILogger log) => log is not null;
            }
            """,
            Driver.Returning("await rows.Filter(new Job.HasClosure(null!)).CountAsync()"));

        await editor.ApplyAsync("Take 'log' from the worker's services");

        Assert.Equal("3", await editor.RunAsync());
    }

    private static string Job(string body) => $$"""
        public static partial class Job
        {
            [DistributedTask]
            public static async partial Task<string> Find(int key, [Capture] string address, CancellationToken token)
            {
                await Task.Yield();
                {{body}}
            }

            public static StoreConnection Connect(string address)
            {
                var db = new StoreConnection(address);
                db.Open();
                return db;
            }
        }
        """;
}
