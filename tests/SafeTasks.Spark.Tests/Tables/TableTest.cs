namespace SafeTasks.Spark.Tests.Tables;

/// <summary>One engine for all the tests of a class, since each engine uploads the app.</summary>
public sealed class SharedEngine : IAsyncLifetime
{
    private SparkEngine _engine;

    public async Task<SparkEngine> ConnectAsync(SparkServer server) =>
        _engine ??= await SparkEngine.ConnectAsync(server.ConnectionString, new() { Parallelism = 2 });

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => _engine?.DisposeAsync().AsTask() ?? Task.CompletedTask;
}

public abstract class TableTest(SparkServer server, SharedEngine engine) : IAsyncLifetime, IClassFixture<SharedEngine>
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("safetasks-tables-");

    protected SparkEngine Spark { get; private set; }

    public async Task InitializeAsync() => Spark = await engine.ConnectAsync(server);

    public Task DisposeAsync()
    {
        _folder.Delete(recursive: true);
        return Task.CompletedTask;
    }

    protected static async Task Refused<TException>(string words, Func<Task> action)
        where TException : Exception => Assert.Contains(words, (await Assert.ThrowsAsync<TException>(action)).Message);

    protected string PathOf(string name) => Path.Join(_folder.FullName, name);

    protected string Save(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }
}
