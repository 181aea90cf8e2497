using System.Collections.Concurrent;
using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.Common;
using Hangfire.Server;
using Microsoft.Extensions.DependencyInjection;

// The fix must port every call but those that are marked, and the jobs must then write the same lines.
namespace Served;

public sealed class Journal
{
    public ConcurrentQueue<string> Lines { get; } = [];
    public void Add(object line) => Lines.Enqueue($"{line}");
}

public interface IMailer { void Send(int id); }
public sealed class Smtp(Journal journal) : IMailer { public void Send(int id) => journal.Add($"smtp {id}"); }
public sealed class Outbox(Journal journal) : IMailer { public void Send(int id) => journal.Add($"outbox {id}"); }

// Given an object, Hangfire reads nothing from its interface, which the container need not even know.
[Queue("nobody")]
public interface ICharger { Task Charge(int id); }

[AutomaticRetry(Attempts = 0)]
public class Charger(Journal journal) : ICharger
{
    public Task Charge(int id)
    {
        journal.Add($"charge {id}");
        throw new IOException();
    }
}

public class Animal(Journal journal)
{
    public void Introduce() => journal.Add(GetType().Name);
    public virtual void Feed() => journal.Add("fed");
    [Queue("extra")] public virtual void Walk(PerformContext context) => journal.Add("walked");
}

public sealed class Dog(Journal journal) : Animal(journal)
{
    [Queue("nobody")] public override void Feed() => base.Feed();
    public override void Walk(PerformContext context) => base.Walk(context);
}

public sealed class StampAttribute(object stamp) : JobFilterAttribute, IServerFilter
{
    public void OnPerforming(PerformingContext context) => context.Items["stamp"] = stamp.GetType().Name;
    public void OnPerformed(PerformedContext context) { }
}

public sealed class NamingAttribute : JobFilterAttribute, IServerFilter
{
    public void OnPerforming(PerformingContext context) => context.Items["stamp"] = context.BackgroundJob.Job.Method.Name;
    public void OnPerformed(PerformedContext context) { }
}

public sealed class ExclusiveAttribute() : DisableConcurrentExecutionAttribute(30);

public class Notice;
public sealed class SmsNotice : Notice;
public sealed record Batch(List<Notice> Notices);
public record Address(string Street, List<int> Floors, Dictionary<int, string> Bells);
public sealed class Login { [Newtonsoft.Json.JsonIgnore] public string? Password { get; set; } }
public sealed class Upload { [MessagePack.IgnoreMember] public int Size { get; set; } }

public sealed class Work(Journal journal)
{
    [Stamp(1L)] public void Stamped(PerformContext context) => journal.Add(context.Items["stamp"]);
    [Naming] public void Named(PerformContext context) => journal.Add(context.Items["stamp"]);
    [DisableConcurrentExecution("scan:{0}", 30)] public void Scan(int id) => journal.Add($"scan {id}");
    [DisableConcurrentExecution(30)] public void Sweep() => journal.Add("sweep");
    [Exclusive] public void Purge() => journal.Add("purge");
    public void Notify(Notice notice) => journal.Add("notice");
    public void Notify(Batch batch, int tries) => journal.Add("batch");
    public void Visit(Address address) => journal.Add($"{address.Street} {address.Floors[0]} {address.Bells[1]}");
    public void Sum(IEnumerable<int> numbers) => journal.Add(numbers.Sum());
    public void Tag(HashSet<string> tags) => journal.Add(tags.Contains("A"));
    public void Enter(Login login) => journal.Add($"password {login.Password}");
    public void Store(Upload upload) => journal.Add($"size {upload.Size}");
    public void Show(IComparable value) => journal.Add("comparable");
    public void Show(string value) => journal.Add("string");
    public void Report([FromException] ExceptionInfo error) => journal.Add($"error {error is null}");
    public void Print<T>(T value) => journal.Add($"print {value}");

    public IEnumerable<int> Lazy()
    {
        journal.Add("iterated");
        yield break;
    }
}

public static class Test
{
    public static string Run(JobStorage storage)
    {
        var services = new ServiceCollection();
        services.AddSingleton<Journal>().AddTransient<IMailer, Smtp>().AddHangfire(hangfire => { });
        using var app = services.BuildServiceProvider();
        var journal = app.GetRequiredService<Journal>();
        var jobs = new BackgroundJobClient(storage);
        CallOnObjects(jobs, journal, new Outbox(journal), new Charger(journal), new Dog(journal));
        CallWithFilters(jobs);
        CallWithArguments(jobs, new SmsNotice(), Enumerable.Range(1, 2).Select(n => n), Tags(), 8);

        var monitor = storage.GetMonitoringApi();
        var options = new BackgroundJobServerOptions
        {
            Activator = new AspNetCoreJobActivator(app.GetRequiredService<IServiceScopeFactory>()),
            Queues = ["extra", "default"],
            WorkerCount = 1,
        };
        var queues = string.Join(", ", monitor.Queues().Select(queue => $"{queue.Name} {queue.Length}").Order());
        var count = monitor.GetStatistics().Enqueued;
        using (new BackgroundJobServer(options, storage))
            SpinWait.SpinUntil(() => monitor.GetStatistics() is var now && now.Succeeded + now.Failed + now.Scheduled == count + 1, 30_000);

        return $"{queues}; failed {monitor.FailedCount()}, put off {monitor.ScheduledCount()}; {string.Join(", ", journal.Lines)}";
    }

    private static HashSet<string> Tags() => new(StringComparer.OrdinalIgnoreCase) { "a" };

    public static Work Open(Journal journal)
    {
        journal.Add("opened");
        return new(journal);
    }

    private static void CallOnObjects(IBackgroundJobClient jobs, Journal journal, IMailer mailer, ICharger charger, Animal animal)
    {
        IMailer outbox = new Outbox(journal);
        jobs.Enqueue<IMailer>(x => x.Send(1));
        jobs.Enqueue(() => outbox.Send(2));
        jobs.Enqueue(() => mailer.Send(3)); // stays
        jobs.Enqueue(() => charger.Charge(4));
        jobs.Enqueue(() => animal.Introduce()); // stays
        jobs.Enqueue<Dog>(x => x.Introduce());
        jobs.Enqueue(() => Open(journal).Scan(5)); // stays
    }

    private static void CallWithFilters(IBackgroundJobClient jobs)
    {
        jobs.Enqueue<Dog>(x => x.Feed()); // stays
        jobs.Enqueue<Dog>(x => x.Walk(null!));
        jobs.Enqueue<Work>(x => x.Stamped(null!));
        jobs.Enqueue<Work>(x => x.Named(null!)); // stays
        jobs.Enqueue<Work>(x => x.Scan(6));
        jobs.Enqueue<Work>(x => x.Sweep()); // stays
        jobs.Enqueue<Work>(x => x.Purge()); // stays
    }

    private static void CallWithArguments<T>(IBackgroundJobClient jobs, Notice notice, IEnumerable<int> query, HashSet<string> tags, T any)
    {
        var address = new Address("High", [3], new() { [1] = "Ada" });
        var turn = 10;
        jobs.Enqueue<Work>(x => x.Visit(address));
        jobs.Enqueue<Work>(x => x.Notify(notice)); // stays
        jobs.Enqueue<Work>(x => x.Notify(new Batch(new List<Notice> { notice }), 1)); // stays
        jobs.Enqueue<Work>(x => x.Sum(new[] { 3, 4 }));
        jobs.Enqueue<Work>(x => x.Sum(query)); // stays
        jobs.Enqueue<Work>(x => x.Tag(tags)); // stays
        jobs.Enqueue<Work>(x => x.Enter(new Login { Password = "secret" })); // stays
        jobs.Enqueue<Work>(x => x.Store(new Upload { Size = 9 })); // stays
        jobs.Enqueue<Work>(x => x.Report(null!));
        jobs.Enqueue<Work>(x => x.Print(any)); // stays
        jobs.Enqueue<Work>(x => x.Print(7));
        jobs.Enqueue<Work>(x => x.Lazy()); // stays
        jobs.Create(Job.FromExpression<Work>(x => x.Scan(turn), turn++ > 0 ? null : "extra"), new Hangfire.States.EnqueuedState()); // stays
        jobs.Schedule<Work>(x => x.Show("text"), TimeSpan.FromDays(1)); // stays
    }
}
