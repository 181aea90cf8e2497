using System.Text.Json;
using SafeTasks.ClusterLab;

return args switch
{
    ["worker", var settings] => await Roles.RunWorkerAsync(JsonSerializer.Deserialize<SiloSettings>(settings)),
    ["stalled-driver", var settings] => await Roles.RunStalledDriverAsync(JsonSerializer.Deserialize<SiloSettings>(settings)),
    ["soak", var jobs, var seed] => await SoakAsync(int.Parse(jobs, null), int.Parse(seed, null)),
    ["stream", var rows] => await MemorySoak.StreamAsync(int.Parse(rows, null)),
    _ => throw new ArgumentException("Usage: soak JOBS SEED | stream ROWS"),
};

static async Task<int> SoakAsync(int jobs, int seed)
{
    using var soak = new Soak(seed);
    return await soak.RunAsync(jobs);
}
