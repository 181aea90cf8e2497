using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Hangfire.Tests.Parity;

namespace SafeTasks.Hangfire.Tests;

/// <summary>What <see cref="SafeTaskWorker"/> takes from its caller, whatever the queue.</summary>
public sealed partial class AnyQueueTests
{
    [WorkerLocal]
    private static readonly AsyncLocal<string?> Ambient = new();

    public AnyQueueTests() => Errands.Log.Clear();

    [Theory]
    [InlineData(false, "1.5")]
    [InlineData(true, "1,5")]
    public async Task A_job_runs_in_the_callers_scope_and_execution_context(bool useCallerCulture, string number)
    {
        await using var services = new ServiceCollection().AddScoped<Tenant>().BuildServiceProvider();
        await using var worker = new SafeTaskWorker(Chores.Catalog, services) { UseCallerCulture = useCallerCulture };
        await using var scope = services.CreateAsyncScope();
        scope.ServiceProvider.GetRequiredService<Tenant>().Name = "acme";
        Ambient.Value = "caller";
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");

        await worker.RunAsync(SafeTaskSerializer.Serialize(new LookClosure()), scope.ServiceProvider);

        Assert.Equal([$"acme caller+factory {number}"], Errands.Log);
        Assert.Equal(("caller", "de-DE"), (Ambient.Value, CultureInfo.CurrentCulture.Name));
    }

    [Fact]
    public async Task A_job_that_blocks_leaves_its_caller_free_and_succeeds_if_it_returns_after_a_cancellation()
    {
        await using var worker = new SafeTaskWorker(Chores.Catalog);
        using var stopping = new CancellationTokenSource();
        var bytes = SafeTaskSerializer.Serialize(new Errands.LingerClosure(Finishes: true));

        var job = worker.RunAsync(bytes, stopping.Token);
        await Wait.UntilAsync(() => Errands.Log.Contains("started"), () => "The job did not start.");
        await stopping.CancelAsync();

        await job;
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => worker.RunAsync(bytes, stopping.Token));
        Assert.Equal(["started"], Errands.Log);
    }

    [DistributedTask]
    private static async Task Look([Resource] Tenant tenant, [Resource(nameof(Begin))] string scope)
    {
        await Task.Yield();
        Errands.Log.Enqueue($"{tenant.Name} {Ambient.Value} {1.5}");
    }

    private static string Begin() => Ambient.Value += "+factory";
}
