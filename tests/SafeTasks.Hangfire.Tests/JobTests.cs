using Hangfire;
using Hangfire.States;
using Hangfire.Storage;

namespace SafeTasks.Hangfire.Tests;

public sealed class JobTests : IAsyncLifetime
{
    private JobHost _host = null!;

    public async Task InitializeAsync() => _host = await JobHost.StartAsync(Chores.Catalog);

    public async Task DisposeAsync() => await _host.DisposeAsync();

    [Fact]
    public async Task Each_job_has_a_scope_and_a_continuation_waits_for_its_parent()
    {
        var parent = _host.Jobs.Schedule(new Chores.NoteClosure("first"), TimeSpan.FromDays(1));
        var child = _host.Jobs.ContinueJobWith(parent, new Chores.NoteClosure("second"));
        Assert.Equal(("Scheduled", "Awaiting"), (_host.Storage.StateOf(parent), _host.Storage.StateOf(child)));

        _host.Jobs.Requeue(parent);

        await _host.Storage.ReachedAsync(child, "Succeeded");
        Assert.Equal(["first", "scope ended", "second", "scope ended"], _host.Journal);
    }

    [Fact]
    public async Task A_generic_task_keeps_its_attributes()
    {
        var id = _host.Jobs.Enqueue(new Chores.FailWithClosure<(DayOfWeek, int?)>((DayOfWeek.Friday, 2)));

        await Wait.UntilAsync(() => _host.Storage.StateOf(id) == "Failed", () => _host.Storage.StateOf(id));

        Assert.Equal(["(Friday, 2)", "(Friday, 2)"], _host.Journal.Where(line => line != "scope ended"));
    }

    [Fact]
    public void A_time_with_an_offset_is_kept()
    {
        var time = new DateTimeOffset(2100, 1, 2, 12, 0, 0, TimeSpan.FromHours(5));

        _host.Jobs.Schedule(new Chores.NoteClosure("later"), time);

        Assert.Equal(time.UtcDateTime, Assert.Single(_host.Storage.GetMonitoringApi().ScheduledJobs(0, 9)).Value.EnqueueAt);
    }

    [Fact]
    public async Task A_recurring_job_takes_the_captures_of_its_last_update()
    {
        _host.Recurring.AddOrUpdate("yearly", new Chores.NoteClosure("old"), Cron.Never());
        _host.Recurring.AddOrUpdate("yearly", new Chores.NoteClosure("new"), Cron.Never());

        _host.Recurring.Trigger("yearly");

        await _host.NotesAsync("scope ended");
        Assert.Equal(["new", "scope ended"], _host.Journal);
    }

    [Fact]
    public async Task Hangfire_owns_the_retries_and_sees_the_tasks_own_exception()
    {
        var id = _host.Jobs.Enqueue(new Chores.FailClosure(""));

        await Wait.UntilAsync(() => _host.Storage.StateOf(id) == "Failed", () => _host.Storage.StateOf(id));

        Assert.Equal("System.TimeoutException", (await _host.Storage.ReachedAsync(id, "Failed"))["ExceptionType"]);
        Assert.Equal(["attempt 1", "attempt 2", "attempt 3"], _host.Journal.Where(line => line != "scope ended"));
    }

    [Fact]
    public async Task Deleting_a_job_cancels_it()
    {
        var id = _host.Jobs.Enqueue(new Chores.LingerClosure());
        await _host.NotesAsync("lingering");

        _host.Jobs.Delete(id);

        await _host.NotesAsync("scope ended");
        Assert.Equal("Deleted", _host.Storage.StateOf(id));
    }

    [Fact]
    public async Task Stopping_the_server_cancels_a_job_and_returns_it_to_its_queue()
    {
        _host.Jobs.Enqueue(new Chores.LingerClosure());
        await _host.NotesAsync("lingering");

        await _host.StopAsync();

        await _host.NotesAsync("scope ended");
        await Wait.UntilAsync(() => _host.Storage.GetMonitoringApi().EnqueuedCount("default") == 1, () => "The job is not in its queue.");
    }

    [Fact]
    public async Task Each_task_has_its_own_queue_and_lock()
    {
        _host.Jobs.Enqueue(new Chores.LingerClosure());
        await _host.NotesAsync("lingering");

        var byAttribute = _host.Jobs.Enqueue(new Chores.HurryClosure());
        var byArgument = _host.Jobs.Enqueue(new Chores.NoteClosure(""), queue: "unserved");

        Assert.Equal("urgent", (await _host.Storage.ReachedAsync(byAttribute, "Enqueued"))["Queue"]);
        await _host.Storage.ReachedAsync(byAttribute, "Succeeded");
        Assert.Equal(byArgument, Assert.Single(_host.Storage.GetMonitoringApi().EnqueuedJobs("unserved", 0, 9)).Key);
    }

    [Fact]
    public void A_closure_that_cannot_be_stored_faithfully_makes_no_job()
    {
        var closure = new Chores.WalkClosure(Chores.UnseenNode(1));

        Assert.Throws<SafeTaskSerializationException>(() => _host.Jobs.Schedule(closure, TimeSpan.FromDays(1)));

        Assert.Equal(0, _host.Storage.GetMonitoringApi().ScheduledCount());
    }

    [Fact]
    public async Task A_process_that_only_enqueues_applies_a_tasks_filters_without_any_setup()
    {
        var id = _host.Jobs.Enqueue(new Chores.UnregisteredClosure());

        Assert.Equal("urgent", (await _host.Storage.ReachedAsync(id, "Enqueued"))["Queue"]);
    }

    [Fact]
    public async Task The_dashboard_shows_names_and_nothing_of_the_captures()
    {
        const string Secret = "4111-1111-1111-1111";
        var closure = new Chores.NoteClosure(Secret);
        var (done, failed) = (_host.Jobs.Enqueue(closure), _host.Jobs.Enqueue(new Chores.FailClosure(Secret)));
        _host.Recurring.AddOrUpdate("never", closure, Cron.Never());
        await _host.Storage.ReachedAsync(done, "Succeeded");
        await Wait.UntilAsync(() => _host.Storage.StateOf(failed) == "Failed", () => _host.Storage.StateOf(failed));

        foreach (var path in new[] { "jobs/succeeded", "jobs/failed", "recurring", $"jobs/details/{done}", $"jobs/details/{failed}" })
        {
            var page = await _host.PageAsync(path);
            Assert.Matches(@"Chores\.(Note|Fail)", page);
            Assert.DoesNotContain(Secret, page, StringComparison.Ordinal);
            Assert.DoesNotContain(SafeTaskJob.From(closure).Args[1].ToString().Split('#')[1], page, StringComparison.Ordinal);
            Assert.DoesNotContain(Convert.ToBase64String(SafeTaskSerializer.Serialize(closure))[..8], page, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("\"not base64\"", "its closure is not Base64")]
    [InlineData("\"AAAA\"", "not a SafeTasks closure")]
    public async Task A_corrupt_job_fails_clearly(string argument, string message)
    {
        var stored = InvocationData.SerializeJob(SafeTaskJob.From(new Chores.NoteClosure("")));
        stored.Arguments = System.Text.Json.JsonSerializer.Serialize<string?[]>(["\"note\"", argument, null, null, null]);

        var id = _host.Jobs.Create(stored.DeserializeJob(), new EnqueuedState());

        Assert.Contains(message, (await _host.Storage.ReachedAsync(id, "Failed"))["ExceptionMessage"], StringComparison.Ordinal);
        Assert.Equal("1", _host.Storage.ParameterOf(id, "RetryCount"));
    }
}
