using System.Diagnostics;
using System.IO.Pipes;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Isolation;

/// <summary>Starts an engine's worker processes.</summary>
internal sealed class WorkerLauncher : IDisposable
{
    // Until a worker has started, any other process that starts would inherit its ends of the pipes.
    private static readonly Lock Starting = new();

    private readonly WorkerApp _app = WorkerApp.Find(nameof(IsolatedEngine));
    private readonly Lock _printing = new();
    private readonly Dictionary<string, string?> _variables;
    private readonly byte[] _settings;
    private readonly Action<string> _output;
    private readonly string? _configWithHooks;

    public WorkerLauncher(IsolatedEngineOptions options)
    {
        _settings = new WorkerSettings(options.Serializer, options.ConfigureServices).Encode();
        _output = options.Output;
        _variables = new(options.EnvironmentVariables) { [WorkerApp.HookVariable] = typeof(StartupHook).Assembly.GetName().Name };
        if (options.TimeZone is { } zone)
            _variables["TZ"] = !zone.HasIanaId && TimeZoneInfo.TryConvertWindowsIdToIanaId(zone.Id, out var id) ? id : zone.Id;

        if (_app.Files is { } files && !WorkerApp.AllowsHooks)
        {
            _configWithHooks = Path.Join(Directory.CreateTempSubdirectory("safetasks-").FullName, Path.GetFileName(files.RuntimeConfig));
            File.WriteAllText(_configWithHooks, files.ReadConfigWithHooks());
            _app = _app with { Files = files with { RuntimeConfig = _configWithHooks } };
        }
    }

    public WorkerProcess Start()
    {
        var command = new ProcessStartInfo(_app.Program, _app.Files?.Arguments ?? [])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };
        foreach (var (name, value) in _variables)
            command.Environment[name] = value;

        var (process, pipe) = StartWithPipes(command);
        process.StandardInput.Close();
        var worker = new WorkerProcess(process, pipe, new WorkerOutput(process, Print));
        worker.Send(new(FrameKind.Settings, _settings));
        return worker;
    }

    public void Dispose()
    {
        if (_configWithHooks is not null)
            Directory.Delete(Path.GetDirectoryName(_configWithHooks)!, recursive: true);
    }

    private static (Process, FramePipe) StartWithPipes(ProcessStartInfo command)
    {
        lock (Starting)
        {
            var toWorker = new AnonymousPipeServerStream(PipeDirection.Out, HandleInheritability.Inheritable);
            var fromWorker = new AnonymousPipeServerStream(PipeDirection.In, HandleInheritability.Inheritable);
            command.Environment[FramePipe.HandlesVariable] = $"{toWorker.GetClientHandleAsString()} {fromWorker.GetClientHandleAsString()}";
            try
            {
                return (Process.Start(command)!, new FramePipe(fromWorker, toWorker));
            }
            finally
            {
                toWorker.DisposeLocalCopyOfClientHandle();
                fromWorker.DisposeLocalCopyOfClientHandle();
            }
        }
    }

    private void Print(string line)
    {
        try
        {
            lock (_printing)
                _output(line);
        }
        catch (Exception)
        {
            // A test's output throws once its test has ended. The line is lost, but the worker must still be read, or it would block.
        }
    }
}
