using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Fact]
    public async Task A_job_span_joins_the_callers_trace_and_has_a_span_for_each_attempt()
    {
        using var caller = new Activity("caller").Start();
        ConcurrentQueue<Activity> ended = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "SafeTasks",
            Sample = (ref options) =>
                options.Parent.TraceId == caller.TraceId ? ActivitySamplingResult.AllDataAndRecorded : ActivitySamplingResult.None,
            ActivityStopped = ended.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);

        await Numbers(4, 2).Map(new Faults.FailFirstClosure(At: 3)).CountAsync();

        var spans = ended.Where(span => span.TraceId == caller.TraceId).ToList();
        var job = Assert.Single(spans, span => span.DisplayName == "job Count");
        var attempts = spans.Where(span => span.ParentSpanId == job.SpanId).Select(span =>
            $"{span.DisplayName} {span.GetTagItem("safetasks.partition.index")}.{span.GetTagItem("safetasks.attempt.number")} " +
            $"{span.Status} {span.GetTagItem("error.type")}");
        Assert.Equal((caller.SpanId, ActivityStatusCode.Unset), (job.ParentSpanId, job.Status));
        string[] expected =
        [
            "attempt Faults.FailFirst 0.1 Unset ",
            "attempt Faults.FailFirst 1.1 Error SafeTasks.Behaviour.StockException",
            "attempt Faults.FailFirst 1.2 Unset ",
        ];
        Assert.Equal(DriverSchedules ? expected : [], attempts.Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task Metrics_count_rows_once_and_retries_and_bytes()
    {
        using var metrics = new MetricTotals();
        await Numbers(1000, 2).Map(new Faults.FailFirstClosure(At: 3)).Filter(new Basics.IsEvenClosure()).CollectAsync();

        Assert.Equal(1000, metrics.Sum("safetasks.partition.rows", "input"));
        Assert.Equal(500, metrics.Sum("safetasks.partition.rows", "output"));
        Assert.Equal(1, metrics.Sum("safetasks.partition.retries", DriverSchedules ? typeof(StockException).FullName : "_OTHER"));
        Assert.Equal(SendsRowsAsBytes, metrics.Sum("safetasks.driver.io", "transmit") > 1000);
        Assert.Equal(SendsRowsAsBytes, metrics.Sum("safetasks.driver.io", "receive") > 500);
    }
}

/// <summary>Sums the counters of the jobs that the current test starts, and not those of tests running beside it.</summary>
public sealed class MetricTotals : IDisposable
{
    private readonly Activity _test = new Activity("test").Start();
    private readonly MeterListener _listener = new();
    private readonly ConcurrentQueue<(string Name, long Value, object[] Tags)> _measurements = [];
    private readonly ActivityListener _spans;

    public MetricTotals()
    {
        // Task threads know the trace only through the attempt's span, so spans must be on.
        _spans = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "SafeTasks",
            Sample = (ref options) =>
                options.Parent.TraceId == _test.TraceId ? ActivitySamplingResult.PropagationData : ActivitySamplingResult.None,
        };
        ActivitySource.AddActivityListener(_spans);
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "SafeTasks")
                listener.EnableMeasurementEvents(instrument);
        };
        _listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) =>
        {
            if (Activity.Current?.TraceId == _test.TraceId)
                _measurements.Enqueue((instrument.Name, value, [.. tags.ToArray().Select(tag => tag.Value)]));
        });
        _listener.Start();
    }

    public long Sum(string instrument, string tagValue) =>
        _measurements.Where(each => each.Name == instrument && each.Tags.Contains(tagValue)).Sum(each => each.Value);

    public void Dispose()
    {
        _listener.Dispose();
        _spans.Dispose();
        _test.Dispose();
    }
}
