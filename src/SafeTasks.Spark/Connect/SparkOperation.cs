using Grpc.Core;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>One run of a plan. It outlives the streams that carry its responses, which Spark ends every two minutes.</summary>
internal sealed class SparkOperation(SparkChannel channel, Plan plan) : IAsyncDisposable
{
    private const int MaxReconnections = 6;
    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(100);

    private readonly string _id = Guid.NewGuid().ToString();
    private AsyncServerStreamingCall<ExecutePlanResponse>? _stream;
    private Task<bool>? _reading;
    private string? _lastResponseId;
    private bool _sent;
    private bool _ended;

    /// <summary>Gives the next response, or null after the last.</summary>
    public async Task<ExecutePlanResponse?> NextAsync(CancellationToken cancellationToken)
    {
        var reconnections = 0;
        while (!_ended)
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                if (await ReadAsync(cancellationToken).ConfigureAwait(false) is { } response)
                    return response;
                reconnections = 0;
            }
            catch (RpcException failure) when (reconnections < MaxReconnections && SparkErrors.IsConnectionFailure(failure))
            {
                await Task.Delay(FirstDelay * (1 << reconnections++), cancellationToken).ConfigureAwait(false);
            }
            catch (RpcException failure) when (reconnections > 0 && NeverArrived(failure))
            {
                _sent = false;
            }
            catch (RpcException failure)
            {
                throw await SparkErrors.ExplainAsync(channel, failure, cancellationToken).ConfigureAwait(false);
            }

            _stream?.Dispose();
            _stream = null;
        }

        return null;
    }

    /// <summary>Stops the plan if it still runs, and frees what the server holds for it.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!_sent)
            return;
        if (!_ended)
            await InterruptAsync().ConfigureAwait(false);

        _stream?.Dispose();
        await ((Task?)_reading ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var release = new ReleaseExecuteRequest { OperationId = _id, ReleaseAll = new() };
        await channel.TryCallAsync(channel.Client.ReleaseExecuteAsync, release).ConfigureAwait(false);
    }

    private async Task<ExecutePlanResponse?> ReadAsync(CancellationToken cancellationToken)
    {
        _stream ??= _sent ? Reattach() : Execute();
        _sent = true;

        // Cancelling the stream would not stop the plan, and would hide whether the server has it.
        _reading = _stream.ResponseStream.MoveNext(CancellationToken.None);
        if (!await _reading.WaitAsync(cancellationToken).ConfigureAwait(false))
            return null;

        var response = _stream.ResponseStream.Current;
        _lastResponseId = response.ResponseId;
        _ended = response.ResultComplete is not null;
        return response;
    }

    private AsyncServerStreamingCall<ExecutePlanResponse> Execute() => channel.Client.ExecutePlan(channel.Sign(new ExecutePlanRequest
    {
        OperationId = _id,
        Plan = plan,
        RequestOptions = { new ExecutePlanRequest.Types.RequestOption { ReattachOptions = new() { Reattachable = true } } },
    }));

    private AsyncServerStreamingCall<ExecutePlanResponse> Reattach()
    {
        var request = channel.Sign(new ReattachExecuteRequest { OperationId = _id });
        if (_lastResponseId is not null)
            request.LastResponseId = _lastResponseId;
        return channel.Client.ReattachExecute(request);
    }

    private bool NeverArrived(RpcException failure) =>
        _lastResponseId is null && SparkErrors.ClassOf(failure) == "INVALID_HANDLE.OPERATION_NOT_FOUND";

    // An interrupt can overtake the plan on its way, so it is repeated until the server is known to have had the plan.
    private async Task InterruptAsync()
    {
        var request = new InterruptRequest { InterruptType = InterruptRequest.Types.InterruptType.OperationId, OperationId = _id };
        using var patience = new CancellationTokenSource(SparkChannel.Patience);
        while (!patience.IsCancellationRequested)
        {
            var answered = _lastResponseId is not null || _reading is { IsCompleted: true };
            var response = await channel.TryCallAsync(channel.Client.InterruptAsync, request).ConfigureAwait(false);
            if (answered || response is not { InterruptedIds: [] })
                return;
            await Task.Delay(FirstDelay).ConfigureAwait(false);
        }
    }
}
