using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Isolation;

/// <summary>One attempt, as the worker sees it.</summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "They hold no timer or handle.")]
internal sealed class WorkerAttempt(FramePipe driver)
{
    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromMilliseconds(250);

    private readonly Channel<byte[]> _answers = Channel.CreateUnbounded<byte[]>();
    private readonly CancellationTokenSource _cancellation = new();

    public void TakeAnswer(byte[] bytes) => _answers.Writer.TryWrite(bytes);

    // A task's callbacks must not run on the thread that listens to the driver.
    public void Cancel() => _ = _cancellation.CancelAsync();

    public async Task<AttemptResult> RunAsync(ReceivedPlan plan, AttemptId id, WorkerHost host)
    {
        foreach (var index in plan.MissingParts.ToArray())
            plan.Supply(index, await AskAsync(new(FrameKind.WantPart, index)));

        var request = plan.CreateRequest(id, NextPacketAsync, SendAsync);
        var running = request.RunOnAsync(host, plan.Broadcasts, _cancellation.Token);
        while (await Task.WhenAny(running, Task.Delay(ProgressPeriod)) != running)
            driver.Send(new(FrameKind.Progress, request.Source.Count));

        return await running;
    }

    private ValueTask<byte[]> AskAsync(Frame question)
    {
        driver.Send(question);
        return _answers.Reader.ReadAsync(_cancellation.Token);
    }

    private async ValueTask<Packet?> NextPacketAsync() =>
        await AskAsync(new(FrameKind.WantRows, [])) is [_, ..] bytes ? new Packet(bytes) : null;

    private async ValueTask SendAsync(PacketEncoder packets)
    {
        while (await packets.NextAsync() is { } packet)
        {
            using (packet)
                driver.Send(new(FrameKind.Rows, packet.Bytes.ToArray()));
        }
    }
}
