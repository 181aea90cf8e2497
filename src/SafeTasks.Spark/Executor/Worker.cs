using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Win32.SafeHandles;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>The process that runs tasks, one at a time, for a <see cref="Daemon"/>. It stops when its standard input closes.</summary>
internal sealed class Worker(Stream from, Stream to) : IAsyncDisposable
{
    public static readonly TimeSpan TimeToStop = 2 * AttemptWatch.Grace;

    private ServiceProvider? _services;
    private WorkerHost? _host;

    public static string NameOf(int processId) => FormattableString.Invariant($"{Environment.MachineName}:{processId}");

    public static async Task<int> RunAsync(string pipes)
    {
        var lifeline = Console.OpenStandardInput();
        Console.SetIn(TextReader.Null);
        var handles = pipes.Split(' ');
        var worker = new Worker(from: TakePipe(handles[0], FileAccess.Read), to: TakePipe(handles[1], FileAccess.Write));
        var serving = Task.Factory.StartNew(worker.Serve, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await Task.WhenAny(serving, lifeline.CopyToAsync(Stream.Null));
        try
        {
            await worker.DisposeAsync().AsTask().WaitAsync(TimeToStop);
            return 0;
        }
        catch (Exception error)
        {
            await Console.Error.WriteLineAsync($"A SafeTasks worker could not dispose its resources: {error.GetType()}.");
            return 1;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_host?.DisposeAsync() ?? default);
        await (_services?.DisposeAsync() ?? default);
    }

    /// <summary>Opens a pipe anew, so that a program that a task starts does not inherit it and hide this process's end.</summary>
    private static FileStream TakePipe(string handle, FileAccess access)
    {
        using var inherited = new SafeFileHandle(nint.Parse(handle, CultureInfo.InvariantCulture), ownsHandle: true);
        return new FileStream($"/dev/fd/{handle}", FileMode.Open, access, FileShare.ReadWrite, bufferSize: 0);
    }

    private void Serve()
    {
        for (byte[] buffer = []; ;)
        {
            var task = SparkTask.Decode([.. from.ReadFrame(ref buffer).Content]);
            using var input = new FrameStream(from);
            var report = RunAsync(task, input).GetAwaiter().GetResult();
            var isStuck = report.Result.StillRunning is not null;
            if (report.Result.Failure is null)
                Send(FrameKind.End, []);
            else
                Send(isStuck ? FrameKind.Stuck : FrameKind.Failed, report.Encode());

            if (isStuck)
                return;

            input.CopyTo(Stream.Null);
        }
    }

    private async Task<Report> RunAsync(SparkTask task, Stream input)
    {
        try
        {
            var host = _host ??= StartHost(WorkerSettings.Decode(task.Step.Settings));
            if (task.Attempt > 1)
                await Task.Delay(Backoff.After(task.Attempt - 1, task.Id.RetryDelay), host.Stopping);

            using var run = new StepRun(task, host, input, rows => Send(FrameKind.Data, rows.Span));
            return await run.RunAsync();
        }
        catch (Exception error) when (_host is not { Stopping.IsCancellationRequested: true })
        {
            return task.Failed(NameOf(Environment.ProcessId), TaskFailure.From(task.Step.TaskId, rowIndex: null, error));
        }
    }

    // A task that was left running may still be writing.
    private void Send(FrameKind kind, ReadOnlySpan<byte> content)
    {
        lock (to)
            to.WriteFrame(kind, content);
    }

    private WorkerHost StartHost(WorkerSettings settings)
    {
        try
        {
            _services = settings.CollectServices().BuildServiceProvider();
        }
        catch (Exception error)
        {
            var cause = new InvalidOperationException($"SparkEngineOptions.ConfigureServices threw on a worker. {error.Message}", error);
            throw new PermanentFailureException(cause);
        }

        return new WorkerHost(NameOf(Environment.ProcessId), _services, parallelism: 1, settings.Serializer)
        {
            ServicesRemedy = "Register it in the method that SparkEngineOptions.ConfigureServices names",
        };
    }
}
