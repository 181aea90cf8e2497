namespace SafeTasks.Generator.Tests;

public class EngineResourceTests
{
    [Fact]
    public async Task What_the_engine_supplies_may_be_marked_as_a_resource()
    {
        var project = Projects.Job("""
            [DistributedTask]
            public static string Run(
                [Resource] TaskContext context,
                [Resource] CancellationToken token,
                [Resource(nameof(Describe))] string described,
                [Resource(nameof(Cancelled))] CancellationToken own) =>
                $"{context.Attempt} {token.CanBeCanceled} {described} {own.IsCancellationRequested}";

            private static string Describe([Resource] TaskContext context) => $"attempt {context.Attempt}";

            private static CancellationToken Cancelled() => new(canceled: true);
            """, "public static class Test { public static Task<string> Run() => new LocalEngine().RunAsync(new Job.RunClosure()); }");

        Assert.Equal("1 True attempt 1 True", await project.BuildClean().RunAsync<string>());
    }
}
