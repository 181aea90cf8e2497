using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;
using static SafeTasks.Behaviour.Limits;

namespace SafeTasks.Runtime.Tests;

public sealed class WorkerResourceLimitTests
{
    private readonly Probe _probe = new();

    private IEnumerable<string> Closed => _probe.Events.Where(text => text.StartsWith("close", StringComparison.Ordinal));

    [Fact]
    public async Task The_least_recently_used_goes_first_and_never_one_in_use()
    {
        await using var engine = CreateEngine(maxIdle: 2);
        var holding = engine.RunAsync(new UseTenantClosure(Tenant: "held", Waits: true));
        await Probe.UntilAsync(() => _probe.Count("open tenant held") == 1);

        foreach (var tenant in "abacd")
            await engine.RunAsync(new UseTenantClosure(Tenant: $"{tenant}", Waits: false));

        Assert.Equal(["close tenant b", "close tenant a"], Closed);
        _probe.Record("go");
        await holding;
    }

    [Fact]
    public async Task A_resource_outlives_those_that_were_made_from_it()
    {
        await using var engine = CreateEngine(maxIdle: 0);

        await engine.RunAsync(new UseTenantsClientClosure("a"));

        Assert.Equal(["close client of tenant a", "close tenant a"], Closed);
    }

    private LocalEngine CreateEngine(int maxIdle) => new(new()
    {
        Parallelism = 2,
        MaxIdleWorkerResources = maxIdle,
        Services = _probe.AddTo(new ServiceCollection()).BuildServiceProvider(),
    });
}
