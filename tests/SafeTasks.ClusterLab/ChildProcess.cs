using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SafeTasks.ClusterLab;

/// <summary>A process that this one started, and what it has printed. Disposing it kills it.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly ConcurrentQueue<string> _lines = [];
    private readonly Process _process;

    public ChildProcess(string program, string[] args, IReadOnlyDictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(program, args)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;

        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public IEnumerable<string> Lines => _lines;

    public bool HasExited => _process.HasExited;

    public long PeakBytes
    {
        get
        {
            _process.Refresh();
            return _process.PeakWorkingSet64;
        }
    }

    public async Task<string> WaitForAsync(string text)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(20))
        {
            if (_lines.FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal)) is { } found)
                return found;

            if (_process.HasExited || clock.Elapsed > TimeSpan.FromMinutes(2))
                throw new InvalidOperationException($"The process did not print '{text}', but:\n{string.Join('\n', _lines.TakeLast(40))}");
        }
    }

    /// <summary>Sends SIGKILL.</summary>
    public void Kill() => _process.Kill();

    /// <summary>Sends SIGSTOP, which leaves the process's connections open and silent.</summary>
    public void Freeze() => Signal(OperatingSystem.IsLinux() ? 19 : 17);

    /// <summary>Sends SIGCONT.</summary>
    public void Thaw() => Signal(OperatingSystem.IsLinux() ? 18 : 19);

    /// <summary>Sends SIGTERM, which asks for an orderly shutdown.</summary>
    public void Terminate() => Signal(15);

    /// <summary>Writes a line to its standard input, if it is still there to read it.</summary>
    public void Tell(string line)
    {
        try
        {
            _process.StandardInput.WriteLine(line);
        }
        catch (IOException)
        {
        }
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private void Signal(int signal)
    {
        if (!_process.HasExited && SendSignal(_process.Id, signal) != 0 && !_process.HasExited)
            throw new InvalidOperationException($"Signal {signal} could not be sent.");
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int processId, int signal);
}
