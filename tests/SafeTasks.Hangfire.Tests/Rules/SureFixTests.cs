using System.Runtime.Loader;
using Hangfire.InMemory;
using Microsoft.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

/// <summary>The fix that ports a call is offered only where the job would do the same.</summary>
public sealed class SureFixTests
{
    private const string Usings = """
        using Hangfire;
        using Hangfire.Client;
        using Hangfire.Common;
        using Hangfire.Storage;
        using Microsoft.Extensions.DependencyInjection;

        """;

    private const string Library = Usings + """
        public interface IMailer { void Send(int id); }
        public class Caller(IMailer mailer) { public void Run() => BackgroundJob.Enqueue(() => mailer.Send(1)); }
        public class Smtp : IMailer { public void Send(int id) { } }

        """;

    private const string Server = "class Startup { void Add(IServiceCollection all) => all.AddHangfire(h => { }).AddHangfireServer(); }\n";

    private const string Filter = """
        public class Once : JobFilterAttribute, IClientFilter
        {
            public void OnCreating(CreatingContext context) => context.Canceled = context.Job.Args.Count > 1;
            public void OnCreated(CreatedContext context) { }
        }

        """;

    [Fact]
    public async Task On_a_server_the_jobs_do_the_same_after_the_fix_as_before()
    {
        var project = HangfireProject.Of(HangfireProject.Program("ServedCalls")) with
        {
            References = HangfireProject.References.Add(MetadataReference.CreateFromFile(typeof(ServiceProvider).Assembly.Location)),
        };
        using var code = new Codebase(project with { Name = $"{project.Name}Ported" });

        await code.FixAllAsync("SAFE503");

        var text = await code.TextAsync();
        var calls = text.Split('\n').Where(line => line.TrimStart().StartsWith("jobs.", StringComparison.Ordinal)).ToList();
        Assert.Equal(
            calls.Where(line => line.Contains("// stays", StringComparison.Ordinal)),
            calls.Where(line => !line.Contains("Closure(", StringComparison.Ordinal)));
        var before = Serve(project.Build().Verify());
        Assert.StartsWith("default 26, extra 1; failed 1, put off 1; opened, walked, smtp 1, outbox 2,", before, StringComparison.Ordinal);
        Assert.Equal(before, Serve((await code.BuildAsync())[0]));
    }

    [Theory]
    [InlineData(true, "")]
    [InlineData(true, "class C { string Queue(Job job) => job == null ? \"\" : job.Queue; }")]
    [InlineData(true, "class C { void List(RecurringJobDto row) => Console.WriteLine($\"{row.Id}: {row.Job.Method.Name}\"); }")]
    [InlineData(true, "class Job { public string Method => Method; }")]
    [InlineData(true, Filter)]
    [InlineData(true, "abstract class Base : IMailer { public abstract void Send(int id); }")]
    [InlineData(false, "class Fake : IMailer { public void Send(int id) { } }")]
    [InlineData(false, "[AutomaticRetry(Attempts = 0)] class Careful : Smtp;")]
    [InlineData(false, "class C { bool IsWaiting(RecurringJobDto row) => row.Job.Method.Name == \"Send\"; }")]
    [InlineData(false, "class C { Func<Job, bool> test = job => job is { Args: [1] }; }")]
    [InlineData(false, "class C { string Key(Job job) => $\"{job}\"; }")]
    [InlineData(false, "class C { string Key(Job job) => InvocationData.SerializeJob(job).Arguments; }")]
    [InlineData(false, Filter + "class C { void Add() => GlobalJobFilters.Filters.Add(new Once()); }")]
    [InlineData(false, "class ByHand : JobActivator { public override object ActivateJob(Type type) => new Smtp(); }")]
    [InlineData(false, "class C { void Add(IServiceCollection services) => services.AddSafeTaskJobs(); }")]
    public async Task Code_in_another_project_decides_whether_there_is_a_fix(bool isOffered, string other)
    {
        using var code = new Codebase(HangfireProject.Of(Library), HangfireProject.Of(Usings + Server + other));

        Assert.Equal(isOffered, await code.FixOneAsync());
    }

    [Theory]
    [InlineData(true, "public class C { public string Queue(Job job) => job.Queue; }")]
    [InlineData(false, "public class C { public string Name(Job job) => job.Type.Name; }")]
    [InlineData(false, "internal class ByHand : JobActivator;")]
    public async Task So_does_code_in_a_package(bool isOffered, string other)
    {
        var package = HangfireProject.Of(Usings + other).Build();
        using var code = new Codebase(HangfireProject.Of(Library + Server).Referencing(package));

        Assert.Equal(isOffered, await code.FixOneAsync());
    }

    [Fact]
    public async Task A_library_by_itself_has_no_fix_since_its_program_may_have_other_classes()
    {
        using var code = new Codebase(HangfireProject.Of(Library + Server));
        code.SetKindOfLast(OutputKind.DynamicallyLinkedLibrary);

        Assert.False(await code.FixOneAsync());
    }

    [Theory]
    [InlineData("class C { void Add(IServiceCollection services) => services.AddHangfire(h => { }); }")]
    [InlineData("class C { object Start(JobStorage storage) => new BackgroundJobServer(storage); }")]
    public async Task There_is_no_fix_unless_the_server_is_in_sight_and_can_be_given_the_task(string program)
    {
        using var code = new Codebase(HangfireProject.Of(Library), HangfireProject.Of(Usings + program));

        Assert.False(await code.FixOneAsync());
    }

    [Theory]
    [InlineData("Enqueue(() => Upload(Stream.Null))")]
    [InlineData("Enqueue<Private>(hidden => hidden.Run())")]
    [InlineData("Enqueue(() => Internal())")]
    [InlineData("Enqueue(() => Count())")]
    [InlineData("Enqueue(() => Extend(new List<int>()))")]
    [InlineData("Enqueue(() => Translated(1))")]
    [InlineData("Enqueue<Ordered>(job => job.Run())")]
    public async Task There_is_no_fix_where_a_task_would_not_compile_or_not_have_the_same_filters(string call)
    {
        using var code = new Codebase(HangfireProject.Of(Usings + Server + $$"""
            [AutomaticRetry(Attempts = 0, Order = 99)]
            public class Ordered { [AutomaticRetry(Attempts = 5)] public void Run() { } }

            public class Caller
            {
                public void Run() => BackgroundJob.{{call}};
                public static void Upload(Stream file) { }
                internal static void Internal() { }
                public static int Runs { get; set; }
                public static void Count() => Runs++;
                public static void Extend(List<int> ids) => ids.Add(ids.Count);
                [JobDisplayName("Key", ResourceType = typeof(Caller))] public static void Translated(int id) { }
                private class Private { public void Run() { } }
            }
            """));

        Assert.False(await code.FixOneAsync());
    }

    private static string Serve(BuildResult build)
    {
        using var storage = new InMemoryStorage();
        var program = build.Load();
        using var scope = AssemblyLoadContext.EnterContextualReflection(program);
        return (string)program.GetType("Served.Test").GetMethod("Run").Invoke(null, [storage]);
    }
}
