using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Cluster.Tests;

/// <summary>The memory of packets is used again, so each must be kept for as long as a call may need it.</summary>
public sealed class PacketTests : InProcessCluster
{
    private static readonly string[] Rows = [.. Enumerable.Range(0, 30_000).Select(i => $"{i}".PadLeft(i % 10_000 == 1 ? 700_000 : 200))];

    private int _calls;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task Rows_arrive_whole_although_replies_are_lost(bool driverIsTheSilo) => EchoAsync(driverIsTheSilo, silo => silo
        .AddIncomingGrainCallFilter(async call =>
        {
            await call.Invoke();
            if (IsUnlucky(call))
                throw new TimeoutException();
        }));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Rows_arrive_whole_although_calls_come_after_their_repeats(bool toAnotherSilo)
    {
        ConcurrentQueue<IOutgoingGrainCallContext> late = [];
        var (worker, sent) = (toAnotherSilo ? await StartWorkerAsync("other") : null, 0);
        await EchoAsync(driverIsTheSilo: true, isWorker: worker is null, configure: silo => silo.AddOutgoingGrainCallFilter(async call =>
        {
            if (IsUnlucky(call))
            {
                late.Enqueue(call);
                throw new TimeoutException();
            }

            // By now the driver has given up the packets of the call before last.
            if (call.MethodName is "WriteAsync" && late.Count > 1 && late.TryDequeue(out var held))
            {
                await held.Invoke();
                Interlocked.Increment(ref sent);
            }

            await call.Invoke();
        }));

        Assert.InRange(sent, 2, int.MaxValue);
    }

    private bool IsUnlucky(IGrainCallContext call) =>
        call.MethodName is "WriteAsync" or "ReadAsync" && Interlocked.Increment(ref _calls) % 7 == 0;

    private async Task EchoAsync(bool driverIsTheSilo, Action<ISiloBuilder> configure, bool isWorker = true)
    {
        var silo = await StartSiloAsync("only", silo =>
            configure((isWorker ? silo.AddSafeTasksWorker(Trouble.Catalog) : silo).AddSafeTasksEngine()));
        await using var outside = await ConnectAsync();
        var engine = driverIsTheSilo ? silo.Services.GetRequiredService<SafeTaskEngine>() : outside;

        var echoed = await engine.Parallelize(Rows).Map(new Trouble.EchoClosure()).ToAsyncEnumerable().ToListAsync();

        Assert.Equal(Rows, echoed);
        Assert.InRange(_calls, 50, int.MaxValue);
    }
}
