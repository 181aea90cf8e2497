using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Isolation;

/// <summary>The worker in a child process. Its main thread only listens to the driver, and none of the app's code runs on it.</summary>
internal sealed class IsolatedWorker(FramePipe driver)
{
    /// <summary>How long a worker has to end an attempt, or itself, before it is killed.</summary>
    public static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(5);

    private Task<WorkerHost>? _host;
    private WorkerAttempt? _attempt;
    private ReceivedPlan? _lastPlan;

    public static string NameOf(int processId) => $"process {processId}";

    [RequiresUnreferencedCode(WorkerApp.NeedsWholeApp), RequiresDynamicCode(WorkerApp.NeedsWholeApp)]
    public void ServeUntilDriverLeaves()
    {
        foreach (var frame in driver.ReceiveAll())
        {
            switch (frame.Kind)
            {
                case FrameKind.Settings:
                    _host = Task.Run(() => CreateHost(WorkerSettings.Decode(frame.Bytes)));
                    break;
                case FrameKind.Run:
                    var attempt = _attempt = new WorkerAttempt(driver);
                    _ = Task.Run(() => RunAsync(attempt, new MessageReader(frame.Bytes)));
                    break;
                case FrameKind.Answer:
                    _attempt!.TakeAnswer(frame.Bytes);
                    break;
                case FrameKind.Cancel:
                    _attempt!.Cancel();
                    break;
            }
        }
    }

    /// <summary>Cancels the attempt, and disposes the worker-scoped resources and the services.</summary>
    public async Task StopAsync()
    {
        _attempt?.Cancel();
        if (_host is not { IsCompletedSuccessfully: true, Result: var host })
            return;

        try
        {
            await using ((ServiceProvider)host.Services!)
                await host.DisposeAsync();
        }
        catch (Exception error)
        {
            await Console.Error.WriteLineAsync($"Worker {host.Name} could not dispose a resource. {error}");
        }
    }

    private static WorkerHost CreateHost(WorkerSettings settings) =>
        new(NameOf(Environment.ProcessId), settings.CollectServices().BuildServiceProvider(), parallelism: 1, settings.Serializer)
        {
            AbandonsStuckTasks = true,
            ServicesRemedy = "Register it in the method that IsolatedEngineOptions.ConfigureServices names",
        };

    [RequiresUnreferencedCode(WorkerApp.NeedsWholeApp)]
    private async Task RunAsync(WorkerAttempt attempt, MessageReader run)
    {
        var message = PlanMessage.Decode(run.ReadBytes());
        var id = AttemptMessages.DecodeId(run.ReadBytes());
        AttemptResult result;
        try
        {
            var host = await _host!;

            // The plan before it holds the broadcasts until now, even those too large to be cached.
            var plan = new ReceivedPlan(message, AppCatalogs.Find, host);
            Interlocked.Exchange(ref _lastPlan, plan)?.Dispose();
            result = await attempt.RunAsync(plan, id, host);
        }
        catch (Exception exception)
        {
            var failure = TaskFailure.From(message.Stages[0].Task.Id, rowIndex: null, exception);
            if (_host!.IsFaulted)
                failure = failure with { Kind = FailureKind.Permanent, Message = $"{failure.Message} (Thrown by ConfigureServices.)" };

            result = AttemptResult.Failed(NameOf(Environment.ProcessId), failure);
        }

        driver.Send(new(result.StillRunning is null ? FrameKind.Result : FrameKind.StuckResult, AttemptMessages.Encode(result)));
    }
}
