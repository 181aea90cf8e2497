using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Hangfire.Analyzers;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

/// <summary>Which calls make jobs. Each line ends with what its call makes.</summary>
public sealed class WrapperTests
{
    private const string Calls = """
        using System.Linq.Expressions;
        using Hangfire;
        using Hangfire.Common;
        using Hangfire.States;

        public class Caller(IJobs jobs, Dispatcher dispatcher, IBackgroundJobClient client, IRecurringJobManager recurring)
        {
            public void Run(IUnknown unknown, IDeclared declared)
            {
                client.Enqueue<IWork>(work => work.Run()); // once
                RecurringJob.AddOrUpdate<IWork>("id", work => work.Run(), Cron.Daily); // recurs
                client.Create(Job.FromExpression<IWork>(work => work.Go()), new EnqueuedState()); // once
                recurring.AddOrUpdate("id", Job.FromExpression<IWork>(work => work.Go()), "* * * * *"); // recurs
                var job = Job.FromExpression<IWork>(work => work.Go()); // once
                client.Create(job, new EnqueuedState(job.Method.Name));
                Expression<Action<IWork>> held = work => work.Go();
                client.Enqueue(held); // once

                jobs.Now<IWork>(work => work.Run()); // once
                jobs.Later<IWork>(call: work => work.Run(), delay: TimeSpan.Zero); // once
                jobs.Daily<IWork>(work => work.Run()); // recurs
                jobs.Both<IWork>(work => work.Go(), work => work.Go(), work => work.Go()); // once once
                jobs.Twice<IWork>(work => work.Run()); // once
                jobs.Soon<IWork>(work => work.Run()); // once
                jobs.Sooner<IWork>(work => work.Run()); // once
                dispatcher.Post<IWork>(work => work.Go()); // once
                new Builder<IWork>().Calling(work => work.Go()).Start(); // once
                Extensions.ToJob<IWork>(work => work.Go()); // recurs
                Local(work => work.Run()); // once
                declared.Any<IWork>(work => work.Go()); // recurs
                declared.Single<IWork>(work => work.Go()); // once

                jobs.Enqueue<IWork>(work => work.Run());
                unknown.Enqueue<IWork>(work => work.Go());
                Extensions.Circle<IWork>(work => work.Go());
                new Mock<IWork>().Setup(work => work.Go());
                new Mock<IJobs>().Setup(mock => mock.Now<IWork>(work => work.Run()));
                _ = new List<IWork>().AsQueryable().Select(work => work.Run());

                void Local(Expression<Func<IWork, Task>> call) => jobs.Now(call);
            }
        }
        """;

    private static readonly TestProject Wrappers = HangfireProject.Of(HangfireProject.Program("Wrappers"));

    [Fact]
    public void Wrappers_in_the_same_project() => AssertFound(HangfireProject.Of([Calls, .. Wrappers.Sources]));

    [Fact]
    public void Wrappers_in_a_compiled_library() => AssertFound(HangfireProject.Of(Calls).Referencing(Wrappers.Generate()));

    [Fact]
    public void Wrappers_in_a_project_that_an_IDE_gives_as_source() => AssertFound(
        HangfireProject.Of(Calls) with { References = HangfireProject.References.Add(Wrappers.CreateCompilation().ToMetadataReference()) });

    [Fact]
    public void An_interface_of_one_library_that_another_implements()
    {
        const string Signature = "void Add(System.Linq.Expressions.Expression<Action> call)";
        var contract = new TestProject($"public interface IQueue {{ {Signature}; }}") { Name = "Contract" }.Generate().ToReference();
        var references = HangfireProject.References.Add(contract);
        var service = HangfireProject.Of($"class Service : IQueue {{ public {Signature} => Hangfire.BackgroundJob.Enqueue(call); }}");
        var caller = HangfireProject.Of("""
            static class Caller
            {
                static void Run(IQueue queue) => queue.Add(() => Take(new Stack<int>())); // warning SAFE502
                public static void Take(Stack<int> steps) { }
            }
            """);

        (caller with { References = references }).Referencing((service with { References = references }).Generate()).Build().Verify();
    }

    [Theory]
    [InlineData("", "queue.Add(() => Console.WriteLine())", "Hangfire.BackgroundJob.Enqueue(call)", "// warning SAFE506")]
    [InlineData("[SafeTasks.HangfireWrapper]", "queue.Add(() => Console.WriteLine())", "Hangfire.BackgroundJob.Enqueue(call)", "")]
    [InlineData("", "queue.Add(given)", "Hangfire.BackgroundJob.Enqueue(call)", "")]
    [InlineData("", "queue.Add(() => Console.WriteLine())", "call.Compile()()", "")]
    public void Callers_that_cannot_see_the_implementation_are_reported(string mark, string call, string body, string expected)
    {
        const string Lambda = "System.Linq.Expressions.Expression<Action>";
        var callers = HangfireProject.Of($$"""
            {{mark}} public interface IQueue { void Add({{Lambda}} call); }
            class Caller { async Task Run(IQueue queue, {{Lambda}} given) { await Task.Yield(); {{call}}; } }
            """);

        HangfireProject.Of($"class Service : IQueue {{ public void Add({Lambda} call) => {body}; }} {expected}")
            .Referencing(callers.Generate()).Build().Verify();
    }

    private static void AssertFound(TestProject project)
    {
        var compilation = project.CreateCompilation();
        Assert.DoesNotContain(compilation.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        var tree = compilation.SyntaxTrees[0];
        var model = compilation.GetSemanticModel(tree);
        var found = tree.GetRoot().DescendantNodes().OfType<InvocationExpressionSyntax>()
            .SelectMany(node => PlainCall.In(model.GetOperation(node)))
            .ToLookup(call => tree.GetLineSpan(call.Api.Syntax.Span).StartLinePosition.Line, call => call.MayRecur ? "recurs" : "once");

        Assert.All(Calls.Split('\n').Index(), line =>
            Assert.Equal(line.Item.Split("// ").ElementAtOrDefault(1)?.Trim() ?? "", string.Join(" ", found[line.Index])));
    }
}
