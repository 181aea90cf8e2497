using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace SafeTasks.Engine;

/// <summary>A span and its duration metric. One that is disposed without <see cref="End"/> was cancelled.</summary>
internal sealed class TimedSpan(Activity? activity, Histogram<double> duration, KeyValuePair<string, object?> tag) : IDisposable
{
    public const string ErrorTag = "error.type";

    private readonly long _started = Stopwatch.GetTimestamp();
    private string? _errorType = typeof(OperationCanceledException).FullName;

    public ActivityContext Context { get; } = (activity ?? Activity.Current)?.Context ?? default;

    public void End(string? errorType) => _errorType = errorType;

    public void Dispose()
    {
        var tags = new TagList { tag };
        activity?.SetTag(tag.Key, tag.Value);
        if (_errorType is not null)
        {
            tags.Add(ErrorTag, _errorType);
            activity?.SetTag(ErrorTag, _errorType).SetStatus(ActivityStatusCode.Error);
        }

        duration.Record(Stopwatch.GetElapsedTime(_started).TotalSeconds, tags);
        activity?.Dispose();
    }
}
