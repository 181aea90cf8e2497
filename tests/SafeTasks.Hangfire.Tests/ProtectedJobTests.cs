using System.Collections.Concurrent;
using System.Text;
using Hangfire;
using Hangfire.States;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests;

public sealed partial class ProtectedJobTests : IDisposable
{
    private const string Card = "4111-1111";

    private readonly KeyRing _keys = new();

    public void Dispose()
    {
        Use(null);
        _keys.Dispose();
    }

    [Fact]
    public async Task One_call_in_a_host_protects_enqueueing_and_the_server()
    {
        var storage = new global::Hangfire.InMemory.InMemoryStorage();
        await using var host = await JobHost.StartAsync(
            services => services.AddSingleton<IDataProtectionProvider>(new EphemeralDataProtectionProvider())
                .AddHangfire((provider, hangfire) => hangfire.UseStorage(storage)
                    .UseSafeTaskSerializer(new() { Protector = provider.GetDataProtector("jobs") })),
            Chores.Catalog);

        var id = host.Jobs.Enqueue(new PayClosure(7, Card));

        await host.NotesAsync(Card);
        using var connection = storage.GetConnection();
        var stored = Convert.FromBase64String(connection.GetJobData(id).InvocationData.Arguments.Split("\\\"")[3]);
        Assert.Contains("pay", Encoding.Latin1.GetString(stored), StringComparison.Ordinal);
        Assert.DoesNotContain(Card, Encoding.Latin1.GetString(stored), StringComparison.Ordinal);
        Assert.Contains("Pay 7", await host.PageAsync($"jobs/details/{id}"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_unprotected_job_fails_unless_a_migration_allows_it()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        var job = SafeTaskJob.From(new PayClosure(7, Card));

        Use(_keys.Options());
        await host.Storage.EndsAsAsync(host.Jobs.Create(job, new EnqueuedState()), "Failed");
        Assert.Empty(host.Journal);

        Use(_keys.Options() with { AllowUnprotected = true });
        await host.Storage.EndsAsAsync(host.Jobs.Create(job, new EnqueuedState()), "Succeeded");
    }

    [Fact]
    public async Task A_server_without_the_key_leaves_the_job_for_one_that_has_it()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);

        var id = host.Jobs.Create(SafeTaskJob.From(new PayClosure(7, Card), options: _keys.Options()), new EnqueuedState());

        await host.Storage.ReachedAsync(id, "Scheduled");
        var history = host.Storage.GetMonitoringApi().JobDetails(id).History;
        Assert.Contains(history, state => state.Reason == "Waiting for a server with its key");
    }

    [Fact]
    public void Equal_closures_are_equal_as_objects_and_not_as_text()
    {
        Use(_keys.Options());
        static object Stored(int account) => SafeTaskJob.From(new PayClosure(account, Card)).Args[1];

        Assert.Equal(2, new HashSet<object> { Stored(7), Stored(7), Stored(8) }.Count);
        Assert.NotEqual(Stored(7).ToString(), Stored(7).ToString());
        Assert.True(SafeTaskJob.From(new PayClosure(7, Card)).Runs(new PayClosure(7, Card)));
    }

    [Fact]
    public void Limits_for_one_job_do_not_lift_its_protection()
    {
        Use(_keys.Options());

        var job = SafeTaskJob.From(new PayClosure(7, Card), options: new() { MaxDepth = 1_000 });

        Use(null);
        Assert.True(Assert.Throws<SafeTaskSerializationException>(job.GetClosure<PayClosure>).NeedsKey);
    }

    private static void Use(SafeTaskSerializerOptions? options) => GlobalConfiguration.Configuration.UseSafeTaskSerializer(options);

    [DistributedTask("pay")]
    [JobDisplayName("Pay {account}")]
    [AutomaticRetry(Attempts = 0)]
    private static void Pay([Capture] int account, [Capture] string card, [Resource] ConcurrentQueue<string> journal) =>
        journal.Enqueue(card);
}
