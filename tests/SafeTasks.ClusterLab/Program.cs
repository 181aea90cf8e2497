using System.Text.Json;
using SafeTasks.ClusterLab;

return args switch
{
    ["worker", var settings] => await Roles.RunWorkerAsync(JsonSerializer.Deserialize<SiloSettings>(settings)),
    ["stalled-driver", var settings] => await Roles.RunStalledDriverAsync(JsonSerializer.Deserialize<SiloSettings>(settings)),
    ["soak", var jobs] => await Soak.KillWorkersAsync(int.Parse(jobs, null)),
    ["stream", var rows] => await Soak.StreamAsync(int.Parse(rows, null)),
    _ => throw new ArgumentException("Usage: soak JOBS | stream ROWS"),
};
