using System.Runtime.Loader;
using Hangfire;
using Hangfire.Common;
using Hangfire.InMemory;
using Hangfire.Storage;
using Microsoft.CodeAnalysis.CSharp;
using Newtonsoft.Json;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

public sealed class PortCallFixTests
{
    [Fact]
    public async Task Every_form_of_call_becomes_a_task_with_the_same_state_queue_schedule_and_filters()
    {
        var project = HangfireProject.Of(HangfireProject.Program("PlainCalls"));
        using var code = new Codebase(project with { Name = $"{project.Name}Ported" });

        await code.FixAllAsync("SAFE503");

        var before = JobsMadeBy(project.Build().Verify());
        var after = JobsMadeBy((await code.BuildAsync())[0]);
        Assert.Equal(21, before.Count);
        Assert.All(after, job => Assert.True(job.IsTask));
        Assert.Equal(before.Select(job => job.Summary), after.Select(job => job.Summary));
        var text = await code.TextAsync();
        Assert.Contains("""
            /// <summary>The jobs of <c>IMailer</c>.</summary>
            public static partial class MailerTasks
            {
                /// <summary>Runs <c>IMailer.Send</c>.</summary>
                [DistributedTask]
                [Queue(Queues.Mail)]
            """, text, StringComparison.Ordinal);
        Assert.Contains("""
                [JobDisplayName("Send {id:D4} to {to}")]
                public static Task Send([Capture] int id, [Capture] Address? to, [Resource] IMailer mailer, CancellationToken token) =>
                    mailer.Send(id, to, token);
            """, text, StringComparison.Ordinal);
        Assert.Contains("jobs.Enqueue(new MailerTasks.SendClosure(8, null), queue: \"other\");", text, StringComparison.Ordinal);
        Assert.Contains("[DisableConcurrentExecution(\"sweep:{event}\", timeoutSec: 30)]", text, StringComparison.Ordinal);
        Assert.Contains("SafeTaskJob.From(new CleanerTasks.CleanClosure(), queue: \"other\")", text, StringComparison.Ordinal);
        Assert.Contains("new ToolsTasks.ShowClosure(0, 1.5m, DayOfWeek.Friday)", text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_task_goes_to_the_project_of_its_job_and_its_catalog_is_registered()
    {
        using var code = new Codebase(
            HangfireProject.Of("""
                namespace Shop.Hangfire;

                public interface IMailer { [global::Hangfire.Queue("mail")] void Send(int id); }
                """) with { Name = "Shop.Jobs" },
            HangfireProject.Of("""
                public class Api { public void Post() => Hangfire.BackgroundJob.Enqueue<Shop.Hangfire.IMailer>(m => m.Send(1)); }
                """) with { ParseOptions = new(LanguageVersion.CSharp13) },
            HangfireProject.Of("""
                using Hangfire;
                using Microsoft.Extensions.DependencyInjection;
                using Shop.Hangfire;

                new ServiceCollection().AddHangfire(hangfire => { }).AddHangfireServer();
                BackgroundJob.Enqueue<IMailer>(m => m.Send(2));
                BackgroundJob.Enqueue(() => Console.WriteLine(3));
                """) with { Name = "Server" });

        await code.FixAllAsync("SAFE503");

        await code.BuildAsync();
        Assert.Equal(2, (await code.TextAsync(0)).Split("[DistributedTask]").Length);
        Assert.Contains(
            "new BackgroundJobClient().Enqueue(new Shop.Hangfire.MailerTasks.SendClosure(1))",
            await code.TextAsync(1),
            StringComparison.Ordinal);
        Assert.Contains(
            ".AddSafeTaskJobs(tasks => tasks.UseJobCulture = true, SafeTasks.Generated.ShopJobsTasks.Catalog, "
                + "SafeTasks.Generated.ServerTasks.Catalog)",
            await code.TextAsync(2),
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Fixes_one_by_one_share_a_task_and_only_that_of_a_warning_brings_back_what_was_lost()
    {
        using var code = new Codebase(HangfireProject.Of("""
            using Hangfire;

            public interface IStore { void Save(int year); }
            public class Order { private int _items; public void Add() => _items++; public int Count() => _items; }
            public class Billing { public void Bill(Order order) { } }
            public class Report { public int Year { get; set; } public void Build() => Console.WriteLine(Year); }
            public class Export(IStore store) { public int Year { get; set; } public void Run() => store.Save(Year); }

            public class Caller(IBackgroundJobClient jobs, IStore store)
            {
                public void Run()
                {
                    jobs.Enqueue<IStore>(s => s.Save(1));
                    jobs.Enqueue<Billing>(b => b.Bill(new Order()));
                    jobs.Enqueue<IStore>(s => s.Save(2));
                    var report = new Report { Year = 2024 };
                    jobs.Enqueue(() => report.Build());
                    var export = new Export(store) { Year = 2025 };
                    jobs.Enqueue(() => export.Run());
                }
            }
            """.ReplaceLineEndings("\r\n")));

        var fixes = new List<string>();
        foreach (var id in new[] { "SAFE503", "SAFE502", "SAFE501" })
        {
            while (await code.FixOneAsync(id))
                fixes.Add(id);
        }

        await code.BuildAsync();
        var text = await code.TextAsync();
        Assert.Equal(["SAFE503", "SAFE503", "SAFE502", "SAFE501", "SAFE501"], fixes);
        Assert.Equal(text.ReplaceLineEndings("\r\n"), text);
        Assert.All(
            ["StoreTasks.SaveClosure(2)", "ReportTasks.BuildClosure(report)", "ExportTasks.RunClosure(export.Year)", "export.Year = year;"],
            part => Assert.Contains(part, text, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Calls_from_two_namespaces_share_the_task_of_a_type_from_a_package(bool isAllAtOnce)
    {
        var package = (HangfireProject.Of("public interface IStorage { void Delete(int id); }") with { Name = "Domain" }).Build();
        using var code = new Codebase(HangfireProject.Of("""
            using Hangfire;

            GlobalConfiguration.Configuration.UseRecommendedSerializerSettings();
            using var server = new BackgroundJobServer();

            namespace Uploads { class Complete { public void Run() => BackgroundJob.Enqueue<IStorage>(s => s.Delete(1)); } }
            namespace Checksums { class Verify { public void Run() => BackgroundJob.Enqueue<IStorage>(s => s.Delete(2)); } }
            """).Referencing(package));

        if (isAllAtOnce)
            await code.FixAllAsync("SAFE503");
        else
            Assert.True(await code.FixOneAsync() && await code.FixOneAsync());

        await code.BuildAsync();
        var text = await code.TextAsync();
        Assert.Equal(2, text.Split("[DistributedTask]").Length);
        Assert.Equal(2, text.Split(".UseSafeTaskJobs(tasks => tasks.UseJobCulture = true, ").Length);
        Assert.Contains("new Uploads.StorageTasks.DeleteClosure(2)", text, StringComparison.Ordinal);
    }

    private static List<(bool IsTask, string Summary)> JobsMadeBy(BuildResult build)
    {
        using var storage = new InMemoryStorage();
        JobStorage.Current = storage;
        var program = build.Load();
        using var scope = AssemblyLoadContext.EnterContextualReflection(program);
        program.GetType("Shop.Test").GetMethod("Run").Invoke(null, null);

        using var connection = storage.GetConnection();
        var jobs = Enumerable.Range(1, 100).Select(id => $"{id}").Where(id => connection.GetJobData(id) is not null).Select(id =>
        {
            var state = connection.GetStateData(id);
            var data = state.Data.Where(pair => pair.Key is "Queue" or "ParentId" or "Options").OrderBy(pair => pair.Key);
            var next = state.Data.TryGetValue("NextState", out var json) && json.Contains("Scheduled", StringComparison.Ordinal);
            return Describe(connection.GetJobData(id).Job, $"{state.Name} {string.Concat(data)} {next}");
        });
        var recurring = connection.GetRecurringJobs().OrderBy(job => job.Id)
            .Select(job => Describe(job.Job, $"{job.Id} {job.Cron} {job.TimeZoneId} {job.Queue}"));
        return [.. jobs, .. recurring];
    }

    private static (bool, string) Describe(Job job, string details)
    {
        var filters = JobFilterProviders.Providers.GetFilters(job).Select(filter => filter.Instance switch
        {
            DisableConcurrentExecutionAttribute exclusive => string.Format(null, exclusive.Resource, [.. job.Args]),
            QueueAttribute or AutomaticRetryAttribute or LatencyTimeoutAttribute =>
                JsonConvert.SerializeObject(filter.Instance),
            _ => "",
        });
        return (job.Args is [_, StoredClosure, ..], $"{details} {job.Queue} {string.Concat(filters)}");
    }
}
