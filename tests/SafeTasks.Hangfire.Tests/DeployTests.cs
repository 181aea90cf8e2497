using Hangfire;
using Shop;

namespace SafeTasks.Hangfire.Tests;

/// <summary>Version 2 renames the method, a type and a member of version 1, and appends a capture and a member.</summary>
public sealed class DeployTests(PostgreSqlServer postgres) : IClassFixture<PostgreSqlServer>, IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("safetasks-jobs-");
    private readonly List<IDisposable> _open = [];

    public void Dispose()
    {
        _open.ForEach(storage => storage.Dispose());
        _folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData("SQLite")]
    [PostgreSqlData]
    public async Task Version_2_runs_each_kind_of_job_that_version_1_stored(string kind)
    {
        var address = Create(kind);
        await AppProcess.RunAsync(version: 1, "store-each-kind", address);

        using var worker = new AppProcess(version: 2, "work", address);

        foreach (var job in new[] { "enqueued", "continued", "scheduled", "recurring" })
            await worker.PrintsAsync($"version 2: {job} 12.50 EUR en");
    }

    [Theory]
    [InlineData("SQLite")]
    [PostgreSqlData]
    public async Task Version_1_refuses_a_newer_job_and_leaves_it_for_version_2(string kind)
    {
        var address = Create(kind);
        var id = await AppProcess.RunAsync(version: 2, "enqueue", address);
        var storage = Watch(address);
        using (var old = new AppProcess(version: 1, "work", address))
        {
            var failure = await storage.ReachedAsync(id, "Failed");
            Assert.Contains("a newer build has probably added it", failure["ExceptionMessage"], StringComparison.Ordinal);
            Assert.Empty(await old.StopAsync());
            Assert.Null(storage.ParameterOf(id, "RetryCount"));
        }

        using var worker = new AppProcess(version: 2, "take-over", address);

        await worker.PrintsAsync("version 2: enqueued 12.50 CHF de");
        await storage.ReachedAsync(id, "Succeeded");
    }

    [Theory]
    [InlineData("SQLite")]
    [PostgreSqlData]
    public async Task A_worker_killed_in_mid_job_loses_no_job(string kind)
    {
        var address = Create(kind);
        var id = await AppProcess.RunAsync(version: 1, "enqueue", address);
        var storage = Watch(address);
        using (var doomed = new AppProcess(version: 1, "hang", address))
            await doomed.PrintsAsync("version 1: enqueued 12.50");
        Assert.Equal("Processing", storage.StateOf(id));

        using var worker = new AppProcess(version: 2, "take-over", address);

        await worker.PrintsAsync("version 2: enqueued 12.50 EUR en");
        await storage.ReachedAsync(id, "Succeeded");
    }

    private string Create(string kind) => kind == "SQLite" ? Path.Combine(_folder.FullName, "jobs.db") : postgres.CreateDatabase();

    private JobStorage Watch(string address)
    {
        var storage = Storages.Open(address, lease: TimeSpan.FromHours(1));
        if (storage is IDisposable disposable)
            _open.Add(disposable);
        return storage;
    }
}
