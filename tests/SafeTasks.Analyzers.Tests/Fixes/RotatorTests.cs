namespace SafeTasks.Analyzers.Tests.Fixes;

/// <summary>A job written as if it ran in one process reaches a running task by code fixes alone.</summary>
public class RotatorTests
{
    private const string Logger = "Microsoft.Extensions.Logging.Abstractions.NullLogger<RotatorJob>.Instance";

    [Fact]
    public async Task From_a_method_group()
    {
        using var editor = Open("Rotate");

        await editor.ApplyAsync("Make 'Rotate' a task");

        Assert.Equal("orld!Hello W", await editor.RunAsync());
        Assert.Contains(
            """
                [DistributedTask]
                public static string Rotate(string text, [Resource] ILogger<RotatorJob> logger, [Capture] int places)
                {
                    logger.LogInformation("Rotating");
                    return text[places..] + text[..places];
                }

                public Task<IReadOnlyList<string>> RunAsync(SafeTaskEngine engine) =>
                    engine.Parallelize(new[] { "Hello World!" }).Map(new RotateClosure(_places)).CollectAsync();
            """,
            await editor.TextAsync());
    }

    [Fact]
    public async Task From_a_lambda()
    {
        using var editor = Open("text => Rotate(text)");

        await editor.ApplyAsync("Extract the task 'MapRow'");

        Assert.Equal("orld!Hello W", await editor.RunAsync());
    }

    [Fact]
    public async Task From_an_instance_task_in_a_class_that_is_not_partial()
    {
        using var editor = Open("Rotate", "[DistributedTask] ");

        await editor.ApplyAsync("Make 'RotatorJob' partial");
        await editor.ApplyAsync("Make 'Rotate' static");

        Assert.Equal("orld!Hello W", await editor.RunAsync());
    }

    [Fact]
    public async Task With_a_text_writer_for_a_log()
    {
        using var editor = new Editor(
            """
            public class RotatorJob(TextWriter log, int places)
            {
                public Task<IReadOnlyList<string>> RunAsync(SafeTaskEngine engine)
                {
                    log.WriteLine("starting");
                    return engine.Parallelize(new[] { "Hello World!" }).Map(text =>
                    {
                        log.Flush();
                        return text[places..] + text[..places];
                    }).CollectAsync();
                }
            }
            """,
            Driver.Returning("await new RotatorJob(TextWriter.Null, 7).RunAsync(engine)"));

        await editor.ApplyAsync("Extract the task");
        await editor.ApplyAsync("Make 'log' on the worker");

        Assert.Equal("orld!Hello W", await editor.RunAsync());
    }

    private static Editor Open(string argument, string attribute = "") => new(
        $$"""
        using Microsoft.Extensions.Logging;

        public class RotatorJob
        {
            private readonly ILogger<RotatorJob> _logger;
            private readonly int _places;

            public RotatorJob(ILogger<RotatorJob> logger, int places) => (_logger, _places) = (logger, places);

            {{attribute}}public string Rotate(string text)
            {
                _logger.LogInformation("Rotating");
                return text[_places..] + text[.._places];
            }

            public Task<IReadOnlyList<string>> RunAsync(SafeTaskEngine engine) =>
                engine.Parallelize(new[] { "Hello World!" }).Map({{argument}}).CollectAsync();
        }
        """,
        Driver.Returning($"await new RotatorJob({Logger}, 7).RunAsync(engine)"));
}
