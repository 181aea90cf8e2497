using SafeTasks.Hangfire.Tests.Rules;

namespace SafeTasks.Hangfire.Tests.Exact;

/// <summary>What the jobs of ExactScenarios get on a real server, under Hangfire's default settings and its recommended ones.</summary>
public sealed class ExactArgumentTests(ExactArgumentTests.Runs runs) : IClassFixture<ExactArgumentTests.Runs>
{
    private const string Whole = "order 7 [pen] note";

    [Theory]
    [InlineData("private state", Whole)]
    [InlineData("stack", "3")]
    [InlineData("comparer", "True")]
    [InlineData("no fixed order", "True")]
    [InlineData("shared", "True")]
    [InlineData("object", $"Order {Whole}")]
    [InlineData("enum", "Level High")]
    [InlineData("number", "Int16 5")]
    [InlineData("text like a date", "String 2024-01-02T03:04:05Z")]
    [InlineData("bag", "Guid")]
    [InlineData("subclass", $"Dog on 4, {Whole}")]
    public void An_argument_arrives_as_a_capture_would(string job, string given) => Prints(job, given);

    [Theory]
    [InlineData("through an interface")]
    [InlineData("from an expression")]
    [InlineData("scheduled")]
    [InlineData("requeued")]
    [InlineData("beside a resolver")]
    [InlineData("provider with the global filters")]
    [InlineData("own provider")]
    [InlineData("no global filters")]
    public void It_does_so_however_the_job_is_made_and_run(string job) => Prints(job, Whole);

    [Fact]
    public void A_retry_starts_from_the_stored_value_and_Hangfire_still_logs_it()
    {
        Prints("retried", "order 7 [pen tried] note");
        Logs("Retry attempt 1 of 10");
    }

    [Fact]
    public void A_continuation_also_gets_what_Hangfire_injects() => Prints("continued", $"Result, {Whole}, True");

    [Theory]
    [InlineData("client filter", "order 1 [ink] saw ink")]
    [InlineData("server filter", "order 7 [pen] saw pen")]
    public void A_filter_sees_the_whole_value_and_its_change_holds(string job, string given) => Prints(job, given);

    [Fact]
    public void The_stored_job_is_still_plain() => Prints("looks the same", "Work.Bill order 0 [] note");

    [Fact]
    public void What_is_hidden_from_JSON_is_not_stored_and_the_rest_is()
    {
        Prints("secrets", "False False False False");
        Prints("ignored", "ann 1 ann none []");
        Prints("encoded", "1 change []");
        Prints("opt-in", "2 1 []");
        Prints("converted", "*** [] 7");
    }

    [Fact]
    public void A_hidden_cache_is_filled_again_as_it_is_from_JSON() => Prints("cached", "loaded 1");

    [Fact]
    public void The_protector_of_the_app_covers_the_bytes()
    {
        Prints("protected", Whole);
        Prints("readable", "True False");
    }

    [Fact]
    public void What_the_settings_may_hide_is_left_to_JSON()
    {
        Prints("settings", "[]");
        Prints("converter", "[]");
        Logs("The argument 'value' of Work.Show is stored as JSON alone: the app's JSON settings decide what is stored of Sealed.");
    }

    [Theory]
    [InlineData("extra")]
    [InlineData("recurring extra")]
    public void Plain_values_and_recurring_jobs_store_nothing_extra(string jobs) => Prints(jobs, "[]");

    [Fact]
    public void An_argument_that_cannot_ship_leaves_the_others_exact()
    {
        Prints("cannot ship", $"lock 3 True, {Whole}");
        Assert.All(runs.Outputs, lines =>
            Assert.EndsWith(Whole, LinesOf("unseen subclass", lines).Single(), StringComparison.Ordinal));
    }

    [Fact]
    public void A_class_that_no_call_shows_is_named_in_a_warning()
    {
        Logs("The argument 'value' of Work.Box is stored as JSON alone: at value, it is a Address");
        Logs("The argument 'animal' of Work.Feed is stored as JSON alone: at animal");
    }

    [Fact]
    public void A_job_that_was_edited_runs_as_edited()
    {
        Prints("edited", "order 0 [] changed");
        Logs("takes 'order' from JSON: the JSON differs");
    }

    [Theory]
    [InlineData("cut short")]
    [InlineData("not Base64")]
    [InlineData("of another call")]
    public void A_job_whose_bytes_do_not_fit_runs_from_its_JSON(string job) => Prints(job, "order 0 [] note");

    [Fact]
    public void Only_those_jobs_log_a_warning_and_it_has_no_value() => Assert.All(runs.Outputs, lines =>
    {
        var logged = LinesOf("log", lines);
        Assert.Equal(4, logged.Count(line => line.Contains("from JSON")));
        Assert.Equal(3, logged.Count(line => line.Contains("JSON alone")));
        Assert.DoesNotContain(logged, line => line.Contains("hunter2") || line.Contains("pen"));
    });

    private static List<string> LinesOf(string job, string[] lines) =>
        [.. lines.Where(line => line.StartsWith(job + ":", StringComparison.Ordinal))];

    private void Prints(string job, string given) => Assert.All(runs.Outputs, lines =>
        Assert.Equal($"{job}: {given}", Assert.Single(LinesOf(job, lines))));

    private void Logs(string text) => Assert.All(runs.Outputs, lines =>
        Assert.True(LinesOf("log", lines).Exists(line => line.Contains(text)), string.Join('\n', lines)));

    public sealed class Runs : IAsyncLifetime
    {
        public string[][] Outputs { get; private set; } = [];

        public async Task InitializeAsync()
        {
            // The program's settings would silence SAFE502, which other tests cover.
            var build = ExactProject.Of(HangfireProject.Program("ExactScenarios"), ExactProject.Types).Generate();
            using var project = new ExactProject();
            Outputs = await Task.WhenAll(project.RunAsync(build, "default"), project.RunAsync(build, "recommended"));
        }

        public Task DisposeAsync() => Task.CompletedTask;
    }
}
