using System.Collections;
using System.ComponentModel;
using System.Globalization;
using Hangfire;
using Hangfire.Common;
using Hangfire.States;
using Hangfire.Storage;
using Newtonsoft.Json;

namespace SafeTasks.Hangfire.Tests;

public sealed partial class TellingApartTests
{
    public static TheoryData<string> Ways => [.. Fingerprints.Keys];

    // How filters that drop duplicates turn a job's arguments into a key.
    private static Dictionary<string, Func<IReadOnlyList<object?>, string>> Fingerprints => new()
    {
        ["joined"] = arguments => string.Join(".", arguments),
        ["flattened"] = arguments => string.Join(".", arguments.SelectMany(a => a is IEnumerable items ? items.Cast<object?>() : [a])),
        ["Newtonsoft.Json"] = arguments => JsonConvert.SerializeObject(arguments.Take(2)),
        ["System.Text.Json"] = arguments => System.Text.Json.JsonSerializer.Serialize(arguments.Take(2)),
        ["hash codes"] = arguments => string.Join(".", arguments.Select(argument => argument?.GetHashCode())),
    };

    [Theory]
    [MemberData(nameof(Ways))]
    public void Arguments_differ_just_when_closures_do_on_the_client_and_on_the_server(string way)
    {
        static Job For(int invoice) => SafeTaskJob.From(new SendClosure(invoice, "a"));
        var keyOf = Fingerprints[way];

        Assert.NotEqual(keyOf(For(2).Args), keyOf(For(3).Args));
        Assert.Equal(keyOf(For(2).Args), keyOf(InvocationData.SerializeJob(For(2)).DeserializeJob().Args));
    }

    [Fact]
    public void A_test_can_read_what_a_mocked_client_was_given()
    {
        var client = new RecordingClient();

        client.Enqueue(new SendClosure(17, "acme"));
        client.Enqueue(() => Console.WriteLine());

        Assert.True(client.Jobs[0].TryGetClosure<SendClosure>(out var closure));
        Assert.Equal(new SendClosure(17, "acme"), closure);
        Assert.False(client.Jobs[0].TryGetClosure<ShipClosure>(out _));
        Assert.Null(client.Jobs[1].GetClosure<SendClosure>());
    }

    [Fact]
    public void Runs_compares_what_ships()
    {
        static Chores.WalkClosure Walk(int number) => new(new Chores.Node { Number = number });
        var job = SafeTaskJob.From(Walk(7));

        Assert.True(job.Runs(Walk(7)));
        Assert.False(job.Runs(Walk(8)));
        Assert.False(job.Runs(new CultureClosure()));
        Assert.False(Job.FromExpression(() => Console.WriteLine()).Runs(Walk(7)));
    }

    [Fact]
    public async Task A_lock_and_a_queue_can_be_named_after_a_capture()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        using var connection = host.Storage.GetConnection();
        using var held = connection.AcquireDistributedLock("account:{0}", TimeSpan.Zero);

        var blocked = host.Jobs.Enqueue(new SendClosure(1, "{0}"));
        var free = host.Jobs.Enqueue(new SendClosure(2, "other"));
        var routed = host.Jobs.Enqueue(new ShipClosure(new Parcel(5, "eu", "secret")));

        await host.Storage.ReachedAsync(free, "Succeeded");
        var failure = await host.Storage.ReachedAsync(blocked, "Failed");
        Assert.Equal(typeof(DistributedLockTimeoutException).FullName, failure["ExceptionType"]);
        Assert.Equal("ship-eu", (await host.Storage.ReachedAsync(routed, "Enqueued"))["Queue"]);
    }

    [Fact]
    public void A_subclass_that_only_sets_the_timeout_locks_its_own_task()
    {
        var filters = JobFilterProviders.Providers.GetFilters(SafeTaskJob.From(new ShipClosure(null))).Select(filter => filter.Instance);

        Assert.Equal("safetasks:{0}", Assert.Single(filters.OfType<DisableConcurrentExecutionAttribute>()).Resource);
    }

    [Fact]
    public async Task The_dashboard_shows_named_captures_as_text_and_no_others()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        var hostile = new SendClosure(17, "<script>{1}\u202e</script>");
        var id = host.Jobs.Schedule(hostile, TimeSpan.FromDays(1));
        host.Jobs.Schedule(new ShipClosure(new Parcel(5, "eu", "secret")), TimeSpan.FromDays(1));
        host.Jobs.Schedule(new SendClosure(18, new string('x', 5000)), TimeSpan.FromDays(1));
        host.Recurring.AddOrUpdate("never", hostile, Cron.Never);

        foreach (var path in new[] { "jobs/scheduled", "recurring", $"jobs/details/{id}" })
        {
            var page = await host.PageAsync(path);
            Assert.Contains("Send {invoice} 0017 to &lt;script&gt;{1}?&lt;/script&gt;", page, StringComparison.Ordinal);
            Assert.DoesNotContain("<script>{1}", page, StringComparison.Ordinal);
        }

        var list = await host.PageAsync("jobs/scheduled");
        Assert.Contains("Ship parcel 5", list, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", list, StringComparison.Ordinal);
        Assert.DoesNotContain(new string('x', 201), list, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_task_runs_under_the_invariant_culture_unless_asked()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");

        var id = host.Jobs.Enqueue(new CultureClosure());

        Assert.Equal("\"[]\"", (await host.Storage.ReachedAsync(id, "Succeeded"))["Result"]);
    }

    [DistributedTask]
    [JobDisplayName("Send {{invoice}} {invoice:D4} to {account}")]
    [DisableConcurrentExecution("account:{account}", 0)]
    private static void Send([Capture] int invoice, [Capture] string account)
    {
    }

    [DistributedTask]
    [DisplayName("Ship parcel {parcel.Id}")]
    [Queue("ship-{parcel.Region}")]
    [OneAtATime]
    private static void Ship([Capture] Parcel? parcel)
    {
    }

    [DistributedTask]
    private static string Culture() => $"[{CultureInfo.CurrentCulture.Name}]";

    private sealed record Parcel(int Id, string Region, string Address);

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class OneAtATimeAttribute() : DisableConcurrentExecutionAttribute(timeoutInSeconds: 60);

    private sealed class RecordingClient : IBackgroundJobClient
    {
        public List<Job> Jobs { get; } = [];

        public string Create(Job job, IState state)
        {
            Jobs.Add(job);
            return "1";
        }

        public bool ChangeState(string jobId, IState state, string expectedState) => throw new NotSupportedException();
    }
}
