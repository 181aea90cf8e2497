using Hangfire;
using Hangfire.Common;
using Hangfire.States;
using Hangfire.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests;

/// <summary>What a server does with a job that only a later deploy can run.</summary>
public sealed partial class NewerJobTests
{
    private const string Waiting = "Waiting for a server with a newer build";

    [Theory]
    [InlineData("task")]
    [InlineData("shape")]
    [InlineData("format")]
    public async Task It_waits_without_using_a_retry_even_if_it_has_none(string newer)
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        var bytes = SafeTaskSerializer.Serialize(new OnceClosure(1));
        bytes[newer switch { "format" => 1, "task" => 3, _ => 3 + "once".Length + 2 }] += 0x10;
        if (newer == "shape")
            "Int64"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("Int32"u8)));

        var id = host.Jobs.Create(Stored("once", TestSupport.StoredForm.Reseal(bytes)), new EnqueuedState());

        await host.Storage.ReachedAsync(id, "Scheduled");
        Assert.Contains(host.Storage.GetMonitoringApi().JobDetails(id).History, state => state.Reason == Waiting);
        Assert.Null(host.Storage.ParameterOf(id, "RetryCount"));
    }

    [Fact]
    public async Task It_fails_once_the_wait_is_over()
    {
        await using var host = await JobHost.StartAsync(
            services => services.AddSafeTaskJobs(tasks => tasks.MaxWaitForNewerServer = TimeSpan.FromMilliseconds(100)),
            new TaskCatalog([TaskDefinition.Of<Chores.NoteClosure>()]));

        var id = host.Jobs.Enqueue(new OnceClosure(1));

        await host.Storage.EndsAsAsync(id, "Failed");
        Assert.Contains(host.Storage.GetMonitoringApi().JobDetails(id).History, state => state.Reason == Waiting);
    }

    [Fact]
    public async Task A_server_that_does_not_know_the_task_keeps_the_job_in_its_queue()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        var old = SafeTaskJob.From(new Chores.HurryClosure(), options: new() { MaxFormat = 2 });
        var made = host.Jobs.Create(old, new ScheduledState(TimeSpan.FromDays(1)));
        var parameters = host.Storage.GetMonitoringApi().JobDetails(made).Properties
            .ToDictionary(pair => pair.Key, pair => SerializationHelper.Deserialize<object>(pair.Value));

        var id = ((IBackgroundJobClientV2)host.Jobs).Create(Stored("unheard-of", []), new ScheduledState(TimeSpan.Zero), parameters);

        Assert.Equal("urgent", (await host.Storage.ReachedAsync(id, "Enqueued"))["Queue"]);
    }

    private static Job Stored(string taskId, byte[] bytes)
    {
        var stored = InvocationData.SerializeJob(SafeTaskJob.From(new OnceClosure(1)));
        stored.Arguments = System.Text.Json.JsonSerializer.Serialize<string?[]>(
            [$"\"{taskId}\"", $"\"{Convert.ToBase64String(bytes)}\"", null, null, null]);
        return stored.DeserializeJob();
    }

    [DistributedTask("once")]
    [AutomaticRetry(Attempts = 0)]
    private static void Once([Capture] int number)
    {
    }
}
