using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Cluster.Tests;

/// <summary>The memory of packets is used again, so each must be kept for as long as a call may need it.</summary>
public sealed class PacketTests : InProcessCluster
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Rows_arrive_whole_although_replies_are_lost(bool driverIsTheSilo)
    {
        var calls = 0;
        var silo = await StartSiloAsync("only", silo => silo
            .AddSafeTasksWorker(Trouble.Catalog)
            .AddSafeTasksEngine()
            .AddIncomingGrainCallFilter(async call =>
            {
                await call.Invoke();
                if (call.MethodName is "WriteAsync" or "ReadAsync" && Interlocked.Increment(ref calls) % 7 == 0)
                    throw new TimeoutException();
            }));
        await using var outside = await ConnectAsync();
        var engine = driverIsTheSilo ? silo.Services.GetRequiredService<SafeTaskEngine>() : outside;
        string[] rows = [.. Enumerable.Range(0, 30_000).Select(i => $"{i}".PadLeft(i % 10_000 == 1 ? 700_000 : 200))];

        var echoed = await engine.Parallelize(rows).Map(new Trouble.EchoClosure()).ToAsyncEnumerable().ToListAsync();

        Assert.Equal(rows, echoed);
        Assert.InRange(calls, 50, int.MaxValue);
    }
}
