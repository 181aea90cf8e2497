using Microsoft.AspNetCore.Mvc;
using Microsoft.CodeAnalysis;
using SafeTasks.TestSupport;

namespace SafeTasks.Hangfire.Tests.Rules;

public sealed class LostStateTests
{
    [Fact]
    public void State_that_was_set_and_is_read_is_reported_and_services_are_not()
    {
        var build = HangfireProject.Of(HangfireProject.Program("Instances")).Build().Verify();

        Assert.Contains(build.Messages, message => message.StartsWith("'Run' reads '_ids', set on this Batch", StringComparison.Ordinal));
    }

    [Fact]
    public void A_method_of_another_project_may_read_what_was_set_in_sight()
    {
        var library = HangfireProject.Of("""
            public class Report(TimeProvider clock)
            {
                public int Year { get; set; }
                public void Build() => Console.WriteLine($"{clock}{Year}");
            }
            """).Build();

        var build = HangfireProject.Of("""
            using Hangfire;

            var set = new Report(TimeProvider.System) { Year = 2024 };
            BackgroundJob.Enqueue(() => set.Build()); // warning SAFE501
            BackgroundJob.Enqueue(() => new Report(TimeProvider.System).Build());
            """).Referencing(library).Build().Verify();

        Assert.Contains("may read 'Year'", Assert.Single(build.Messages), StringComparison.Ordinal);
    }

    [Fact]
    public void A_controller_that_enqueues_its_own_method_loses_the_request()
    {
        var mvc = MetadataReference.CreateFromFile(typeof(ControllerBase).Assembly.Location);
        var project = HangfireProject.Of("""
            using Hangfire;

            public class Orders : Microsoft.AspNetCore.Mvc.ControllerBase
            {
                public void Greet() => Console.WriteLine(User.Identity);
                public void Log(int order) => Console.WriteLine(order);

                public void Post()
                {
                    BackgroundJob.Enqueue(() => Greet()); // warning SAFE501
                    BackgroundJob.Enqueue(() => Log(7));
                }
            }
            """);

        (project with { References = project.References.Add(mvc) }).Build().Verify();
    }

    [Fact]
    public void A_project_without_the_Hangfire_package_of_SafeTasks_is_left_alone()
    {
        var references = HangfireProject.References.RemoveAll(r => r.Display.EndsWith("SafeTasks.Hangfire.dll", StringComparison.Ordinal));

        Assert.Empty((new TestProject(HangfireProject.Program("Instances")) { References = references }).Build().Diagnostics);
    }
}
