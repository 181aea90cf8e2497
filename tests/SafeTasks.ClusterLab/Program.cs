using System.Runtime.InteropServices;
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

    // The client's host would swallow these signals, and a frozen worker cannot notice that its parent has gone.
    using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Abort);
    using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Abort);
    return await soak.RunAsync(jobs);

    void Abort(PosixSignalContext signal)
    {
        soak.Dispose();
        Environment.Exit(1);
    }
}
