using Hangfire;
using Hangfire.States;
using Hangfire.Storage;
using SafeTasks.Hangfire.Tests.Parity;

namespace SafeTasks.Hangfire.Tests;

/// <summary>The fixtures were written by version 0.1. Such jobs are in users' databases, so never regenerate the files.</summary>
public sealed partial class StoredJobTests : IAsyncLifetime
{
    private JobHost _host = null!;

    public async Task InitializeAsync() => _host = await JobHost.StartAsync(Chores.Catalog);

    public async Task DisposeAsync() => await _host.DisposeAsync();

    [Fact]
    public async Task Stored_jobs_run_whichever_serializer_settings_wrote_them()
    {
        await RunAsync("stored-jobs.jsonl");

        Assert.Equal(["default settings", "recommended settings", "a later package"], _host.Journal.Where(line => line != "scope ended"));
    }

    [Fact]
    public async Task Stored_jobs_keep_their_captures_and_now_pass_on_their_results()
    {
        Errands.Log.Clear();

        var ids = await RunAsync("stored-jobs-0.1.jsonl");
        await _host.Storage.ReachedAsync(_host.Jobs.ContinueJobWith(ids[0], () => Errands.Print("total", null)), "Succeeded");

        Assert.Equal(
            ["7 pen+ink 2025-03-01T09:30:00.0000000+02:00 True", "ping", "2 in file"], _host.Journal.Where(line => line != "scope ended"));
        Assert.Equal(["total 2150"], Errands.Log);
    }

    [DistributedTask("released.total")]
    private static Task<Sum> Total([Capture] Order order, [Resource] Unit unit)
    {
        unit.Note($"{order.Id} {string.Join('+', order.Lines.Select(line => line.Name))} {order.Placed:O} {order.Note is null}");
        return Task.FromResult(new Sum((int)(100 * order.Lines.Sum(line => line.Price))));
    }

    [DistributedTask("released.ping")]
    private static void Ping([Resource] Unit unit) => unit.Note("ping");

    [DistributedTask("released.look-up")]
    private static void LookUp(
        [Capture] Broadcast<Dictionary<string, int>> table,
        [Capture] string key,
        [Resource(nameof(Open))] string file,
        [Resource] Unit unit) =>
        unit.Note($"{table.Value[key]} in {file}");

    private static string Open([Capture] string name) => name;

    private async Task<List<string>> RunAsync(string fixture)
    {
        var ids = new List<string>();
        foreach (var payload in await File.ReadAllLinesAsync(Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture)))
        {
            ids.Add(_host.Jobs.Create(InvocationData.DeserializePayload(payload).DeserializeJob(), new EnqueuedState()));
            await _host.Storage.ReachedAsync(ids[^1], "Succeeded");
        }

        return ids;
    }

    private sealed record Line(string Name, decimal Price);

    private sealed record Order(int Id, List<Line> Lines, DateTimeOffset Placed, string? Note);
}
