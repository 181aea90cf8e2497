using SafeTasks.Hangfire.Tests.Rules;

namespace SafeTasks.Hangfire.Tests.Exact;

/// <summary>SAFE502 in a project with exact arguments.</summary>
public sealed class ExactRuleTests
{
    private const string Header = """
        using Exact;
        using Hangfire;
        using Hangfire.Common;
        using Microsoft.Extensions.DependencyInjection;
        using SafeTasks;

        [assembly: ExactJobArguments]

        """;

    [Fact]
    public void The_warning_stays_just_where_the_value_is_not_delivered()
    {
        var build = ExactProject.Of(Header + """
            GlobalConfiguration.Configuration.UseColouredConsoleLogProvider();
            var order = Order.Of(7, "pen");
            var map = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
            BackgroundJob.Enqueue<Work>(work => work.Bill("", order));
            BackgroundJob.Enqueue<Work>(work => work.Pop("", new Stack<int>()));
            BackgroundJob.Enqueue<Work>(work => work.Find("", map));
            BackgroundJob.Enqueue<Work>(work => work.Box("", order));
            BackgroundJob.Enqueue<Work>(work => work.Box("", 5));
            BackgroundJob.Enqueue<Work>(work => work.Box("", Level.High));
            BackgroundJob.Enqueue<Work>(work => work.Feed("", new Dog(), order));
            BackgroundJob.Enqueue<Work>(work => work.Show("", new Account("", "")));
            BackgroundJob.Enqueue<Work>(work => work.Show("", new Wallet()));

            RecurringJob.AddOrUpdate<Work>("", work => work.Bill("", order), Cron.Daily); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Open("", new Locked(), order)); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Show("", new Contracted())); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Show("", new Routed())); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Show("", new Masked())); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Show("", Unmade.One)); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Show<IShape>("", new Dot())); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Show("", Stream.Null)); // warning SAFE502
            BackgroundJob.Enqueue<Work>(work => work.Find("", new Dictionary<string, int>(new ByLength()))); // warning SAFE502

            public sealed class Routed
            {
                private int _hops;
                public System.Net.IPAddress? Address { get; set; }
                public int Hop() => _hops++;
            }

            public sealed class Masked
            {
                private int _uses;
                [Newtonsoft.Json.JsonConverter(typeof(Masker))] public string? Text { get; set; }
                public int Use() => _uses++;
            }

            public sealed class Unmade
            {
                private Unmade(int id) => Id = id;
                public static Unmade One => new(1);
                public int Id { get; }
            }

            public interface IShape;

            public sealed class Dot : IShape;

            public sealed class ByLength : IEqualityComparer<string>
            {
                public bool Equals(string? x, string? y) => x?.Length == y?.Length;
                public int GetHashCode(string text) => text.Length;
            }
            """, ExactProject.Types).Build().Verify();

        Assert.All(build.Messages, message => Assert.Contains("Exact arguments cannot help", message, StringComparison.Ordinal));
    }

    [Fact]
    public void No_argument_breaks_the_build_whether_its_type_is_in_source_or_not()
    {
        var (calls, types) = (HangfireProject.Program("JsonCalls"), HangfireProject.Program("JsonTypes"));
        const string Mark = "[assembly: SafeTasks.ExactJobArguments(typeof(Exact.Work), typeof(List<>))]";

        Assert.NotEmpty(ExactProject.Of(Mark, calls, types, ExactProject.Types).Generate().Verify().Emit());
        Assert.NotEmpty(ExactProject.Of(Mark, calls).Referencing(ExactProject.Of(types, ExactProject.Types).Generate()).Generate().Emit());
    }

    [Fact]
    public void A_type_can_be_both_a_capture_and_an_argument() => ExactProject.Of(Header + """
        public static partial class Both
        {
            [DistributedTask]
            private static void Keep([Capture] Note note, [Capture] Hidden hidden) { }

            public static void Run() => BackgroundJob.Enqueue<Work>(work => work.Show("", new Holder()));

            public sealed class Holder
            {
                private Note? _note = new();
                private Hidden _hidden = new();
                public object All() => (_note, _hidden);
            }

            private sealed record Hidden(int Id = 0);
        }

        [Shippable]
        public sealed class Note { public Newtonsoft.Json.Linq.JObject? Body { get; set; } }
        """, ExactProject.Types).Build().Verify().Emit();

    [Fact]
    public void A_provider_without_the_filters_is_reported() => ExactProject.Of(Header + """
        var options = new BackgroundJobServerOptions { FilterProvider = new JobFilterCollection() }; // warning SAFE502
        _ = new BackgroundJobClient(JobStorage.Current, new Own()); // warning SAFE502
        new ServiceCollection().AddSingleton<IJobFilterProvider, Own>(); // warning SAFE502

        options.FilterProvider = null;
        options.FilterProvider = new Own().WithExactArguments();
        options.FilterProvider = new JobFilterProviderCollection(new Own(), GlobalJobFilters.Filters);
        options.FilterProvider = new Delegating();
        options.FilterProvider = default(IServiceProvider)!.GetRequiredService<IJobFilterProvider>();
        var providers = new JobFilterProviderCollection();
        providers.Add(GlobalJobFilters.Filters);
        options.FilterProvider = providers;
        new ServiceCollection().AddSingleton<IJobFilterProvider, Delegating>();

        sealed class Own : IJobFilterProvider { public IEnumerable<JobFilter> GetFilters(Job job) => []; }

        sealed class Delegating : IJobFilterProvider
        {
            public IEnumerable<JobFilter> GetFilters(Job job) => JobFilterProviders.Providers.GetFilters(job);
        }
        """, ExactProject.Types).Build().Verify();

    [Fact]
    public void A_project_without_the_attribute_gets_no_code() => Assert.Empty(
        ExactProject.Of("""Hangfire.BackgroundJob.Enqueue<Exact.Work>(work => work.Pop("", new()));""", ExactProject.Types)
            .Generate().GeneratedCode);
}
