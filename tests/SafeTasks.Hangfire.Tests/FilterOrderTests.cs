using Hangfire;
using Hangfire.Common;
using Hangfire.States;

namespace SafeTasks.Hangfire.Tests;

/// <summary>Old versions of Hangfire can drop the filter that passes results on, when a job has many.</summary>
public sealed partial class FilterOrderTests
{
    [Fact]
    public async Task A_continuation_gets_the_result_or_the_log_says_why_not()
    {
        await using var host = await JobHost.StartAsync(Chores.Catalog);
        var before = GlobalJobFilters.Filters.Select(filter => filter.Instance).ToList();
        var lost = 0;
        try
        {
            for (var others = 0; others < 24; others++)
            {
                host.Journal.Clear();
                SetFilters([new AutomaticRetryAttribute(), new StatisticsHistoryAttribute(), new ContinuationsSupportAttribute()]);
                GlobalConfiguration.Configuration.UseResultsInContinuations();
                for (var i = 0; i < others; i++)
                    GlobalJobFilters.Filters.Add(new Other());
                var log = RecordedLog.Start();

                var child = host.Jobs.ContinueJobWith(host.Jobs.Enqueue(new GiveClosure()), new TakeClosure("own"));
                await host.Storage.ReachedAsync(child, "Succeeded");

                Assert.Equal(host.Journal.Contains("own"), log.Lines.Any(line => line.Contains("1.8.23", StringComparison.Ordinal)));
                lost += host.Journal.Count(line => line == "own");
            }
        }
        finally
        {
            SetFilters(before);
        }

        Assert.Equal(typeof(Job).Assembly.GetName().Version < new Version(1, 8, 23), lost > 0);
    }

    private static void SetFilters(List<object> filters)
    {
        GlobalJobFilters.Filters.Clear();
        filters.ForEach(GlobalJobFilters.Filters.Add);
    }

    [DistributedTask]
    private static string Give() => "result";

    [DistributedTask]
    private static void Take([Capture, FromResult] string text, [Resource] Unit unit) => unit.Note(text);

    private sealed class Other : IElectStateFilter
    {
        public void OnStateElection(ElectStateContext context)
        {
        }
    }
}
