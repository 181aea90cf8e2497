using System.Collections.Concurrent;
using System.ComponentModel;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;
using Hangfire;
using Hangfire.Client;
using Hangfire.Common;
using Hangfire.InMemory;
using Hangfire.Logging;
using Hangfire.States;
using Hangfire.Storage;

namespace SafeTasks.Hangfire.Tests;

/// <summary>What Hangfire and other libraries decide from a job's type and method.</summary>
public sealed partial class OwnMethodTests : IDisposable
{
    private static readonly SafeTaskSerializerOptions OfVersion02 = new() { MaxFormat = 2 };

    private readonly InMemoryStorage _storage = new();
    private readonly SafeTaskWorker _worker = new(Chores.Catalog);

    private BackgroundJobClient Client => new(_storage);

    public void Dispose()
    {
        LogProvider.SetCurrentLogProvider(null);
        _worker.Dispose();
        _storage.Dispose();
    }

    [Fact]
    public void A_job_has_the_type_and_method_that_its_id_names()
    {
        IJobTask[] closures = [new PlainClosure(), new RenamedClosure(), new LowerClosure(), new UpperClosure(), new OddClosure()];

        var jobs = closures.Select(closure => Reload(SafeTaskJob.From(closure))).ToList();

        Assert.Equal(
            ["OwnMethodTests.Plain", "Billing.Send", "SafeTask.case", "SafeTask.CASE", "a_b_c__.é-0041<int>"],
            jobs.Select(job => $"{job.Type.DeclaringType!.Name}.{job.Method.Name}"));
        Assert.All(jobs, job => Assert.Equal(nameof(SafeTaskJob), job.Type.Name));
        Assert.Equal(closures.Select(closure => closure.Definition.Id), jobs.Select(job => job.GetTaskId()));
        Assert.Equal(closures.Select(closure => closure.Definition.Name), jobs.Select(job => job.GetTaskName()));
        Assert.Null(Job.FromExpression(() => Console.WriteLine("plain")).GetTaskName());
    }

    [Fact]
    public void Each_of_Hangfires_spellings_of_a_type_loads()
    {
        var type = SafeTaskJob.From(new OddClosure()).Type;

        Assert.Same(type, TypeHelper.DefaultTypeResolver(TypeHelper.SimpleAssemblyTypeSerializer(type)));
        Assert.Same(type, TypeHelper.IgnoredAssemblyVersionTypeResolver(TypeHelper.DefaultTypeSerializer(type)));
    }

    [Fact]
    public void The_method_has_the_tasks_attributes_with_their_values()
    {
        var job = Reload(SafeTaskJob.From(new Marked.RunClosure(7)));

        var tag = job.Method.GetCustomAttribute<TagAttribute>()!;
        Assert.Equal([1, DayOfWeek.Friday, typeof(Marked), new[] { "a" }, null], tag.Values);
        Assert.Equal([DayOfWeek.Monday], tag.Days!);
        Assert.Equal(["own", "inherited"], job.Type.GetCustomAttributes<TagAttribute>().Select(found => found.Values[0]));
        Assert.Equal(4, job.Type.GetCustomAttribute<AutomaticRetryAttribute>()!.Attempts);
        Assert.Equal("Order   07", Format(job.Method.GetCustomAttribute<DisplayNameAttribute>()!.DisplayName, job));
        Assert.Equal("Order   07", Format(job.Method.GetCustomAttribute<JobDisplayNameAttribute>()!.DisplayName, job));
    }

    [Fact]
    public void A_filter_of_ones_own_can_format_a_capture()
    {
        int[] orders = [1, 2, 1];

        var ids = orders.Select(order => Client.Schedule(new ShipClosure(order), TimeSpan.FromDays(1))).ToList();

        Assert.Equal([true, true, false], ids.Select(id => id is not null));
        Assert.Equal(["order:001", "order:002"], OncePerAttribute.Seen.Keys.Order());
    }

    [Fact]
    public async Task A_global_lock_keeps_each_task_apart()
    {
        using var server = Serve(new DisableConcurrentExecutionAttribute(0));
        using var connection = _storage.GetConnection();
        using var held = connection.AcquireDistributedLock("Billing.SafeTaskJob.Send", TimeSpan.Zero);

        var (blocked, free) = (Client.Enqueue(new RenamedClosure()), Client.Enqueue(new PlainClosure()));

        await _storage.ReachedAsync(blocked, "Failed");
        await _storage.ReachedAsync(free, "Succeeded");
    }

    [Theory]
    [InlineData(false, false, null)]
    [InlineData(false, true, null)]
    [InlineData(true, true, null)]
    [InlineData(true, false, "2")]
    public async Task A_server_with_its_own_provider_applies_a_tasks_attributes_or_warns(bool isOld, bool addsOurs, string? retries)
    {
        var log = RecordedLog.Start();
        using var server = Serve(new AutomaticRetryAttribute { Attempts = 2, DelaysInSeconds = [0] }, addsOurs);

        var id = Client.Create(SafeTaskJob.From(new DeclineClosure(), options: isOld ? OfVersion02 : null), new EnqueuedState());

        await _storage.EndsAsAsync(id, "Failed");
        Assert.Equal(retries, _storage.ParameterOf(id, "RetryCount"));
        Assert.Equal(retries is not null, log.Lines.Any(line => line.Contains("Add SafeTaskJob.FilterProvider", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Any_server_keeps_the_queue_of_a_recurring_job_that_it_does_not_know_and_lets_it_wait()
    {
        using var server = Serve(new AutomaticRetryAttribute { Attempts = 0 });
        var job = Stored("Later.Close", "billing");
        var recurring = new RecurringJobManager(_storage);
        recurring.AddOrUpdate("close", job, Cron.Never());

        var id = recurring.TriggerJob("close");

        await _storage.ReachedAsync(id, "Scheduled");
        Assert.Equal("billing", (await _storage.ReachedAsync(id, "Enqueued"))["Queue"]);
        Assert.Equal(("Later.SafeTaskJob.Close", "Later.Close"), (job.ToString(), job.GetTaskName()));
        Assert.Null(_storage.ParameterOf(id, "RetryCount"));
    }

    [Fact]
    public void A_task_that_nobody_registered_is_found_in_its_assembly()
    {
        Assert.Equal(9, Stored("unregistered.found", queue: null).Method.GetCustomAttribute<AutomaticRetryAttribute>()?.Attempts);
    }

    [Fact]
    public async Task A_queue_takes_captures_in_lowercase_and_a_bad_name_is_refused_at_the_call()
    {
        var id = Client.Enqueue(new RouteClosure("Eu"));
        var error = Assert.Throws<ArgumentException>(() => Client.Schedule(new RouteClosure("top secret"), TimeSpan.FromDays(1)));

        Assert.Equal("billing-eu", (await _storage.ReachedAsync(id, "Enqueued"))["Queue"]);
        Assert.DoesNotContain("secret", error.Message, StringComparison.Ordinal);
        Assert.Equal(0, _storage.GetMonitoringApi().ScheduledCount());
    }

    [Theory]
    [InlineData(1, "RunAsync")]
    [InlineData(2, "Run")]
    public void An_older_format_makes_a_job_that_its_servers_load(int format, string method)
    {
        var job = SafeTaskJob.From(new PlainClosure(), options: new() { MaxFormat = format });

        Assert.Equal((typeof(SafeTaskJob), method), (job.Type, job.Method.Name));
        Assert.True(job.Runs(new PlainClosure()));
    }

    private static Job Reload(Job job) => InvocationData.SerializeJob(job).DeserializeJob();

    private static string Format(string format, Job job) => string.Format(CultureInfo.InvariantCulture, format, [.. job.Args]);

    // Written out, since such rows are in users' databases.
    private static Job Stored(string id, string? queue)
    {
        // In an app, generated code does this at the start.
        RuntimeHelpers.RunModuleConstructor(typeof(SafeTaskJob).Module.ModuleHandle);
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(id)))[..8];
        var closure = SafeTaskSerializer.Serialize(new AbsentClosure());
        string[] types =
        [
            "System.String", "SafeTasks.Hangfire.StoredClosure, SafeTasks.Hangfire", "Hangfire.Server.PerformContext, Hangfire.Core",
            "System.Threading.CancellationToken, mscorlib", "System.String",
        ];
        string?[] arguments = [$"\"{id}\"", $"\"{Convert.ToBase64String(closure)}\"", null, null, queue is null ? null : $"\"{queue}\""];
        return new InvocationData(
            $"{id.Split('.')[0]}+SafeTaskJob, SafeTasks.Job.{id}.{hash}",
            id.Split('.')[1],
            System.Text.Json.JsonSerializer.Serialize(types),
            System.Text.Json.JsonSerializer.Serialize(arguments)).DeserializeJob();
    }

    private BackgroundJobServer Serve(object filter, bool addsOurs = false)
    {
        var providers = new JobFilterProviderCollection { new JobFilterCollection { filter }, new JobFilterAttributeFilterProvider() };
        if (addsOurs)
            providers.Add(SafeTaskJob.FilterProvider);

        var options = new BackgroundJobServerOptions
        {
            WorkerCount = 2,
            Queues = ["default", "billing"],
            Activator = new ByHand(_worker),
            FilterProvider = providers,
        };
        return new(options, _storage);
    }

    [DistributedTask]
    private static void Plain()
    {
    }

    [DistributedTask("Shop.Billing.Send")]
    private static void Renamed()
    {
    }

    [DistributedTask("case")]
    private static void Lower()
    {
    }

    [DistributedTask("CASE")]
    private static void Upper()
    {
    }

    [DistributedTask("a b,c[]..é-0041<int>")]
    private static void Odd()
    {
    }

    [DistributedTask("unregistered.absent")]
    private static void Absent()
    {
    }

    [DistributedTask("unregistered.found")]
    [AutomaticRetry(Attempts = 9)]
    private static void Found()
    {
    }

    [DistributedTask]
    [AutomaticRetry(Attempts = 0)]
    private static void Decline() => throw new InvalidOperationException("Declined.");

    [DistributedTask]
    [Queue("billing-{region}")]
    private static void Route([Capture] string region)
    {
    }

    [DistributedTask]
    [OncePer("order:{1:order:D3}")]
    private static void Ship([Capture] int order)
    {
    }

    [Tag("inherited")]
    [AutomaticRetry(Attempts = 3)]
    private class Base;

    [Tag("own")]
    [AutomaticRetry(Attempts = 4)]
    private sealed partial class Marked : Base
    {
        [DistributedTask]
        [Tag(1, DayOfWeek.Friday, typeof(Marked), new[] { "a" }, null, Days = [DayOfWeek.Monday])]
        [DisplayName("Order {order,4:D2}")]
        public static async Task Run([Capture] int order) => await Task.Yield();
    }

    [AttributeUsage(AttributeTargets.All, AllowMultiple = true)]
    private sealed class TagAttribute(params object?[] values) : Attribute
    {
        public object?[] Values { get; } = values;

        public DayOfWeek[]? Days { get; set; }
    }

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class OncePerAttribute(string key) : JobFilterAttribute, IClientFilter
    {
        public static ConcurrentDictionary<string, bool> Seen { get; } = new();

        public void OnCreating(CreatingContext context) => context.Canceled = !Seen.TryAdd(Format(key, context.Job), true);

        public void OnCreated(CreatedContext context)
        {
        }
    }

    private sealed class ByHand(SafeTaskWorker worker) : JobActivator
    {
        public override object ActivateJob(Type jobType) =>
            jobType == typeof(SafeTaskJob) ? new SafeTaskJob(worker) : throw new NotSupportedException();
    }
}
