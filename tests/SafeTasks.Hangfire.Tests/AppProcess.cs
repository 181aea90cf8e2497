using System.Collections.Concurrent;
using System.Diagnostics;

namespace SafeTasks.Hangfire.Tests;

/// <summary>One of the apps under tests/Deploys, running. Disposing it kills it.</summary>
internal sealed class AppProcess : IDisposable
{
    private readonly ConcurrentQueue<string> _output = new();
    private readonly Process _process;

    public AppProcess(int version, string command, string storage)
    {
        var app = Path.Combine(AppContext.BaseDirectory, $"Version{version}.dll");
        _process = Process.Start(new ProcessStartInfo("dotnet", [app, command, storage])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>Runs a command to its end, and returns what it printed.</summary>
    public static async Task<string> RunAsync(int version, string command, string storage)
    {
        using var app = new AppProcess(version, command, storage);
        return await app.StopAsync();
    }

    public Task PrintsAsync(string line) =>
        Wait.UntilAsync(() => _output.Contains(line), () => $"No '{line}' in: {string.Join('\n', _output)}");

    public async Task<string> StopAsync()
    {
        _process.StandardInput.Close();
        await _process.WaitForExitAsync().WaitAsync(Wait.Limit);
        var output = string.Join('\n', _output);
        Assert.True(_process.ExitCode == 0, output);
        return output;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
            _output.Enqueue(line.Data);
    }
}
