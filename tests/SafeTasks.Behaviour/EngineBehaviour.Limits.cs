using static SafeTasks.Behaviour.Limits;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task An_attempt_that_takes_too_long_is_cancelled_and_fails()
    {
        await using var engine = CreateEngine(options =>
        {
            options.AttemptTimeout = TimeSpan.FromMilliseconds(100);
            options.MaxAttempts = 2;
        });

        var error = await FailsAsync(engine.Parallelize([0]).ForEachAsync(new Faults.HangClosure()));

        Assert.Equal((typeof(TimeoutException).FullName, 2), (error.ExceptionType, error.Attempts));
        Assert.Contains("AttemptTimeout of 0.1 s", error.Message);
        await Probe.UntilAsync(() => Probe.Count("open") == Probe.Count("close"));
    }

    [Fact]
    public async Task A_task_that_ignores_its_timeout_is_left_behind_and_keeps_its_resources()
    {
        var engine = CreateEngine(options =>
        {
            options.AttemptTimeout = TimeSpan.FromSeconds(1);
            options.MaxAttempts = 20;
        });

        Assert.InRange(await engine.RunAsync(new StickOnceClosure()), 2, 20);
        await engine.DisposeAsync();

        Assert.Equal(Probe.Count("stuck"), Probe.Count("open") - Probe.Count("close"));
        Probe.Record("go");
        await Probe.UntilAsync(() => EndsStuckTasks || Probe.Count("open") == Probe.Count("close"));
    }
}

public static partial class Limits
{
    [DistributedTask]
    public static int StickOnce([Resource] Handle handle, [Resource] Probe probe, TaskContext context)
    {
        if (context.Attempt == 1)
        {
            probe.Record("stuck");
            while (probe.Count("go") == 0)
                Thread.Sleep(10);
        }

        return handle.Use(context.Attempt);
    }

    [DistributedTask]
    public static async Task UseTenant(
        [Capture] bool waits, [Resource(nameof(OpenTenant), Scope = ResourceScope.Worker)] Handle handle, [Resource] Probe probe)
    {
        await Probe.UntilAsync(() => !waits || probe.Count("go") > 0);
        handle.Use(0);
    }

    [DistributedTask]
    public static void UseTenantsClient([Resource(nameof(OpenClient), Scope = ResourceScope.Worker)] Handle client) => client.Use(0);

    private static Handle OpenTenant([Capture] string tenant, [Resource] Probe probe) => new($"tenant {tenant}", probe);

    private static Handle OpenClient([Resource(nameof(OpenTenant), Scope = ResourceScope.Worker)] Handle tenant, [Resource] Probe probe) =>
        new($"client of {tenant.Name}", probe);
}
