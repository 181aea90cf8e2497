using System.ComponentModel;
using Hangfire;
using Hangfire.Common;
using Hangfire.Server;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;

namespace Shop;

public static class Queues { public const string Mail = "mail"; }
public record Address(string Street);

[Queue(Queues.Mail)]
[AutomaticRetry(Attempts = 9)]
public interface IMailer
{
    [AutomaticRetry(Attempts = 2, DelaysInSeconds = [1, 2], OnAttemptsExceeded = AttemptsExceededAction.Delete, OnlyOn = [typeof(IOException)])]
    [JobDisplayName("Send {0:D4} to {1}")]
    Task Send(int id, Address? to, CancellationToken token);

    [DisableConcurrentExecution("sweep:{1}", timeoutSec: 30)]
    void Sweep(PerformContext context, string @event);
}

public interface ICleaner { void Clean(); }

[Queue("slow")]
public class BaseCleaner;

public class Cleaner : BaseCleaner, ICleaner
{
    [DisplayName("Clean up"), LatencyTimeout(60)]
    public void Clean() { }
}

public static class Tools
{
    public static int Sum(params int[] numbers) => numbers.Sum();
    public static void Show([FromResult] int total, decimal rate = 1.5m, DayOfWeek day = DayOfWeek.Friday) { }
    public static void Show<T>(T value) { }
    public static void Post(IEnumerable<Address> addresses) { }
    public static void Audit(int id, System.Security.Claims.ClaimsPrincipal? user) { }
    public static void Shout(this string text) { }
}

#pragma warning disable CS9113 // Once the calls are tasks, the caller no longer needs the cleaner.
public class Caller(IBackgroundJobClient jobs, IRecurringJobManager recurring, ICleaner cleaner)
{
    [Obsolete("It uses Hangfire's obsolete overloads too.")]
    public void Run(IBackgroundJobClient? maybe)
    {
        var to = new Address("High Street");
        var id = jobs.Enqueue<IMailer>(m => m.Send(7, to, CancellationToken.None));
        jobs.Enqueue<IMailer>("other", m => m.Send(id: 8, to: null, token: default));
        jobs.Schedule(delay: TimeSpan.FromDays(1), methodCall: () => cleaner.Clean());
        jobs.Schedule<IMailer>(
            "other",
            m => m.Sweep(null!, "all"),
            DateTimeOffset.UnixEpoch.AddYears(200));
        jobs.ContinueJobWith(jobs.Enqueue(() => Tools.Sum(1, 2)), () => Tools.Show(0, 1.5m));
        jobs.ContinueJobWith(id, () => Tools.Show("text"), JobContinuationOptions.OnAnyFinishedState);
        jobs.ContinueJobWith(id, "other", () => Tools.Post(new[] { to }), new ScheduledState(TimeSpan.FromDays(1)));
        jobs.ContinueWith(id, () => "text".Shout());
        jobs.Create(() => Console.WriteLine("text"), new EnqueuedState("other"));
        jobs.Create(Job.FromExpression<Cleaner>(c => c.Clean(), "other"), new EnqueuedState());
        jobs.Enqueue(() => Tools.Audit(1, null));
        foreach (var each in new[] { cleaner })
            jobs.Enqueue(() => each.Clean());
        maybe?.Enqueue<Cleaner>(c => c.Clean());
        recurring.AddOrUpdate("a", () => cleaner.Clean(), Cron.Daily);
        recurring.AddOrUpdate<ICleaner>("b", "other", c => c.Clean(), Cron.Hourly(), new RecurringJobOptions { TimeZone = TimeZoneInfo.Local });
        BackgroundJob.Enqueue(() => new Cleaner().Clean());
        BackgroundJob.Schedule<Cleaner>(c => c.Clean(), TimeSpan.FromDays(1));
        BackgroundJob.ContinueJobWith(id, "other", () => Tools.Sum());
        RecurringJob.AddOrUpdate("c", () => Tools.Sum(3), Cron.Weekly, TimeZoneInfo.FindSystemTimeZoneById("Etc/GMT+5"), "other");
        RecurringJob.AddOrUpdate<Cleaner>(c => c.Clean(), "0 1 * * *");
    }
}

public static class Test
{
    public static void Configure(IServiceCollection services) => services.AddHangfireServer();

    [Obsolete("It calls code that is.")]
    public static int Run()
    {
        var jobs = new BackgroundJobClient();
        new Caller(jobs, new RecurringJobManager(), new Cleaner()).Run(jobs);
        return 0;
    }
}
