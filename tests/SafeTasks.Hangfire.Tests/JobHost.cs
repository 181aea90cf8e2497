using System.Collections.Concurrent;
using Hangfire;
using Hangfire.InMemory;
using Hangfire.Logging;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

// Hangfire keeps its storage, logger and filters in statics.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace SafeTasks.Hangfire.Tests;

/// <summary>A web app on loopback, with a Hangfire server and its dashboard.</summary>
internal sealed class JobHost : IAsyncDisposable
{
    // Once, and in place of the default filter: old versions of Hangfire can mix up two filters of one type.
    private static readonly Lazy<IGlobalConfiguration> PassesResults = new(() =>
    {
        GlobalJobFilters.Filters.Remove<ContinuationsSupportAttribute>();
        return GlobalConfiguration.Configuration.UseResultsInContinuations();
    });

    private readonly WebApplication _app;

    private JobHost(TaskCatalog[] catalogs, Action<IServiceCollection>? configure)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        builder.Services.AddHangfire(hangfire =>
        {
            hangfire.UseStorage(Storage);
            _ = PassesResults.Value;
        });
        builder.Services.AddSingleton(Journal).AddScoped<Unit>();
        builder.Services.AddHangfireServer(server =>
        {
            (server.WorkerCount, server.Queues) = (4, ["default", "urgent"]);
            server.SchedulePollingInterval = server.CancellationCheckInterval = TimeSpan.FromMilliseconds(50);
        });
        if (catalogs.Length > 0)
            builder.Services.AddSafeTaskJobs(catalogs);
        configure?.Invoke(builder.Services);
        _app = builder.Build();
        _app.UseHangfireDashboard();
    }

    public JobStorage Storage { get; } = new InMemoryStorage();

    public ConcurrentQueue<string> Journal { get; } = new();

    public IBackgroundJobClient Jobs => _app.Services.GetRequiredService<IBackgroundJobClient>();

    public IRecurringJobManager Recurring => _app.Services.GetRequiredService<IRecurringJobManager>();

    public static Task<JobHost> StartAsync(params TaskCatalog[] catalogs) => StartAsync(configure: null, catalogs);

    public static async Task<JobHost> StartAsync(Action<IServiceCollection>? configure, params TaskCatalog[] catalogs)
    {
        var host = new JobHost(catalogs, configure);
        await host._app.StartAsync();
        return host;
    }

    public Task NotesAsync(string line) =>
        Wait.UntilAsync(() => Journal.Contains(line), () => $"No '{line}' in: {string.Join(", ", Journal)}");

    public async Task<string> PageAsync(string path)
    {
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        return await http.GetStringAsync($"{_app.Urls.Single()}/hangfire/{path}");
    }

    public Task StopAsync() => _app.StopAsync();

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        LogProvider.SetCurrentLogProvider(null);
        await _app.DisposeAsync();
    }
}

/// <summary>A scoped service that notes its end.</summary>
internal sealed class Unit(ConcurrentQueue<string> journal) : IDisposable
{
    public void Note(string line) => journal.Enqueue(line);

    public void Dispose() => Note("scope ended");
}
