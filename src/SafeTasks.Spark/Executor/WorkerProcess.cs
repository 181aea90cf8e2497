using System.Diagnostics;
using System.IO.Pipes;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>A <see cref="Worker"/>, as the daemon sees it. It runs one task at a time, so a crash takes no other with it.</summary>
internal sealed class WorkerProcess : IDisposable
{
    public const string PipesVariable = "SAFETASKS_SPARK_PIPES";

    private static readonly TimeSpan LastOutputWait = TimeSpan.FromSeconds(1);

    // A process inherits every pipe that is open to inheritance as it starts.
    private static readonly Lock Starting = new();

    private readonly AnonymousPipeServerStream _to;
    private readonly AnonymousPipeServerStream _from;
    private readonly Process _process;
    private readonly WorkerOutput _output;
    private byte[] _buffer = [];
    private int _isStopping;
    private volatile bool _isWriting;

    public WorkerProcess()
    {
        lock (Starting)
        {
            _to = new(PipeDirection.Out, HandleInheritability.Inheritable);
            _from = new(PipeDirection.In, HandleInheritability.Inheritable);
            _process = Process.Start(new ProcessStartInfo(Launcher.Path)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { [PipesVariable] = $"{_to.GetClientHandleAsString()} {_from.GetClientHandleAsString()}" },
            })!;
            _to.DisposeLocalCopyOfClientHandle();
            _from.DisposeLocalCopyOfClientHandle();
        }

        Name = Worker.NameOf(_process.Id);
        _output = new WorkerOutput(_process, Console.Error.WriteLine);
    }

    public string Name { get; }

    /// <summary>Whether input is waiting for the worker to take it.</summary>
    public bool IsBackedUp => _isWriting;

    public bool IsUsable => Volatile.Read(ref _isStopping) == 0 && !_process.HasExited;

    /// <summary>A worker that has gone takes anything, and is found out by <see cref="Read"/>.</summary>
    public void Write(FrameKind kind, ReadOnlySpan<byte> content = default)
    {
        _isWriting = true;
        try
        {
            _to.WriteFrame(kind, content);
        }
        catch (IOException)
        {
            Stop();
        }

        _isWriting = false;
    }

    /// <summary>Null if the worker has gone.</summary>
    public (FrameKind Kind, ArraySegment<byte> Content)? Read()
    {
        try
        {
            return _from.ReadFrame(ref _buffer);
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>Has the worker cancel its task, dispose its resources and end. It waits only so long for a task that does not stop.</summary>
    public void Stop()
    {
        if (Interlocked.Exchange(ref _isStopping, 1) == 0)
            _process.StandardInput.Close();
    }

    public TaskFailure ExplainDeath(string taskId)
    {
        WaitForExit();
        _output.Ended.Wait(LastOutputWait);
        var cause = _process.ExitCode switch
        {
            128 + 9 => "was killed, as happens when its machine or container is out of memory. Give it more, or use more partitions.",
            128 + 6 or 128 + 11 => $"crashed. {_output.CrashCause ?? "The cause may be native code."}",
            var code => $"ended with exit code {code}. A task must not end its process.",
        };
        return TaskFailure.Lost(taskId, $"The worker process {Name} {cause}") with { Details = _output.CrashReport };
    }

    public void Dispose()
    {
        WaitForExit();
        _to.Dispose();
        _from.Dispose();
        _process.Dispose();
    }

    private void WaitForExit()
    {
        Stop();
        if (!_process.WaitForExit(2 * Worker.TimeToStop))
            _process.Kill(entireProcessTree: true);

        _process.WaitForExit(Worker.TimeToStop);
    }
}
