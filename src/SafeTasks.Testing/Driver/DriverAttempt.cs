using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Isolation;

/// <summary>One attempt, as the driver sees it. However it ends, its worker is afterwards ready for another, or has exited.</summary>
internal sealed class DriverAttempt(WorkerProcess worker, PlanMessage plan, PacketEncoder? input, IPartitionOutput output)
{
    private string TaskId => plan.Stages[0].Task.Id;

    public async Task<AttemptResult> RunAsync(AttemptId id, CancellationToken cancellationToken)
    {
        // The worker keeps the attempt's time itself. This limit is for a process that can no longer do even that.
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(id.Timeout + (2 * IsolatedWorker.StopTimeout) ?? Timeout.InfiniteTimeSpan);
        try
        {
            worker.Send(new(FrameKind.Run, new MessageWriter().Write(plan.Encode()).Write(AttemptMessages.Encode(id)).ToArray()));
            return await WaitForResultAsync(AnswerAsync, patience.Token);
        }
        catch (OperationCanceledException) when (patience.IsCancellationRequested && !cancellationToken.IsCancellationRequested)
        {
            await worker.KillAsync();
            var error = new TimeoutException("The attempt passed its AttemptTimeout, and its worker process did not answer.");
            return AttemptResult.Failed(worker.Name, TaskFailure.From(TaskId, rowIndex: null, error));
        }
        catch
        {
            await StopAsync();
            throw;
        }
    }

    private async Task<AttemptResult> WaitForResultAsync(Func<Frame, ValueTask> handle, CancellationToken cancellationToken)
    {
        while (await worker.ReceiveAsync(cancellationToken) is { } frame)
        {
            if (frame.Kind is FrameKind.StuckResult)
                await worker.KillAsync();

            if (frame.Kind is FrameKind.Result or FrameKind.StuckResult)
                return AttemptMessages.DecodeResult(frame.Bytes);

            await handle(frame);
        }

        return AttemptResult.Failed(worker.Name, await worker.ExplainExitAsync(TaskId));
    }

    private async ValueTask AnswerAsync(Frame frame)
    {
        switch (frame.Kind)
        {
            case FrameKind.WantPart:
                var part = plan.Parts[frame.Number];
                Answer(part.Bytes!, part.Kind);
                break;
            case FrameKind.WantRows:
                using (var packet = await input!.NextAsync())
                    Answer(packet?.Bytes.ToArray() ?? [], "rows");
                break;
            case FrameKind.Rows:
                Telemetry.CountBytesReceived(frame.Bytes.Length);
                output.AddPacket(new(frame.Bytes));
                break;
            case FrameKind.Progress:
                output.ReadSoFar = () => (worker.Name, frame.Number);
                break;
        }
    }

    private void Answer(byte[] bytes, string payload)
    {
        Telemetry.CountBytesSent(bytes.Length, payload);
        worker.Send(new(FrameKind.Answer, bytes));
    }

    /// <summary>Waits, within reason, until the task has stopped and its resources are disposed, as the embedded engine does.</summary>
    private async Task StopAsync()
    {
        worker.Send(new(FrameKind.Cancel, []));
        using var patience = new CancellationTokenSource(IsolatedWorker.StopTimeout);
        try
        {
            await WaitForResultAsync(_ => default, patience.Token);
        }
        catch (OperationCanceledException)
        {
            await worker.KillAsync();
        }
    }
}
