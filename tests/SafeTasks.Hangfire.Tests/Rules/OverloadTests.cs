using Microsoft.CodeAnalysis.CSharp;

namespace SafeTasks.Hangfire.Tests.Rules;

public sealed class OverloadTests
{
    [Theory]
    [InlineData(LanguageVersion.CSharp12)]
    [InlineData(LanguageVersion.Preview)]
    public void A_bare_default_or_null_after_a_closure_picks_one_overload(LanguageVersion version)
    {
        var project = HangfireProject.Of("""
            using Hangfire;

            public static class Calls
            {
                public static void Make(IBackgroundJobClient client, IRecurringJobManager manager, SafeTasks.IJobTask closure)
                {
                    var id = client.Enqueue(closure, default);
                    client.Schedule(closure, TimeSpan.Zero, default);
                    client.ContinueJobWith(id, closure, default);
                    client.ContinueJobWith(id, closure, null);
                    client.ContinueJobWith(id, closure, default, null);
                    client.ContinueJobWith(id, closure, default, default);
                    client.ContinueJobWith(id, closure, default, queue: "slow");
                    client.ContinueJobWith(id, closure, options: default);
                    manager.AddOrUpdate("nightly", closure, "0 3 * * *", default, default);
                }
            }
            """);

        Assert.Empty((project with { ParseOptions = new(version) }).Build().Diagnostics);
    }
}
