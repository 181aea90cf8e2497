using System.Diagnostics;
using System.Threading.Channels;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Isolation;

/// <summary>One child process, as the driver sees it.</summary>
internal sealed class WorkerProcess : IAsyncDisposable
{
    private const int QueuedFrames = 4;

    // A program that a task started can keep the worker's console open after its end.
    private static readonly TimeSpan LastOutputWait = TimeSpan.FromSeconds(2);

    private readonly Channel<Frame> _frames = Channel.CreateBounded<Frame>(QueuedFrames);
    private readonly Process _process;
    private readonly FramePipe _pipe;
    private readonly WorkerOutput _output;
    private readonly Task _exited;

    public WorkerProcess(Process process, FramePipe pipe, WorkerOutput output)
    {
        _process = process;
        _pipe = pipe;
        _output = output;
        Name = IsolatedWorker.NameOf(process.Id);
        _exited = WatchAsync();
        new Thread(Listen) { IsBackground = true, Name = $"SafeTasks {Name}" }.Start();
    }

    public string Name { get; }

    public bool HasExited => _process.HasExited;

    public void Send(Frame frame) => _pipe.Send(frame);

    /// <summary>Null once the process has exited.</summary>
    public async ValueTask<Frame?> ReceiveAsync(CancellationToken cancellationToken) =>
        await _frames.Reader.WaitToReadAsync(cancellationToken) && _frames.Reader.TryRead(out var frame) ? frame : null;

    public Task KillAsync()
    {
        _process.Kill(entireProcessTree: true);
        return _exited;
    }

    /// <summary>Says why a process that has exited did so.</summary>
    public async Task<TaskFailure> ExplainExitAsync(string taskId)
    {
        await WaitForOutputAsync();
        var ended = $"The worker process ended with exit code {_process.ExitCode}.";

        // A crash ends with a signal, or on Windows with a status code. After any other exit, what looks like a report is the task's.
        var failure = _process.ExitCode is >= 0 and <= 128 ? TaskFailure.Lost(taskId, $"{ended} Look for a call of Environment.Exit.")
            : _output.CrashCause is { } cause ? TaskFailure.Lost(taskId, $"{ended} {cause}") with { Details = _output.CrashReport }
            : TaskFailure.Lost(taskId, $"{ended} It was killed, native code crashed, or Environment.Exit was called.");

        // It ran nothing else, so the attempt is held against the task.
        return failure with { Kind = FailureKind.Task };
    }

    /// <summary>Closing the pipe asks the worker to dispose its resources and exit, as the driver's death would.</summary>
    public async ValueTask DisposeAsync()
    {
        _pipe.StopSending();
        await _exited.WaitAsync(IsolatedWorker.StopTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!_exited.IsCompleted)
            await KillAsync().ConfigureAwait(false);

        await WaitForOutputAsync().ConfigureAwait(false);
        _process.Dispose();
    }

    private Task<Task> WaitForOutputAsync() => Task.WhenAny(_output.Ended, Task.Delay(LastOutputWait));

    // The end of the pipe is no sign of the worker's, since other processes may have inherited it.
    private async Task WatchAsync()
    {
        await _process.WaitForExitAsync().ConfigureAwait(false);
        _frames.Writer.Complete();
    }

    private void Listen()
    {
        foreach (var frame in _pipe.ReceiveAll())
        {
            if (_frames.Writer.WaitToWriteAsync().AsTask().GetAwaiter().GetResult())
                _frames.Writer.TryWrite(frame);
        }
    }
}
