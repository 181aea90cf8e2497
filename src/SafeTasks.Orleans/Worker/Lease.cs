using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace SafeTasks.Cluster;

/// <summary>Ends unless it is renewed in time, so that a driver that dies leaves nothing behind on a worker.</summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "Every lease ends by itself.")]
internal sealed class Lease
{
    private readonly CancellationTokenSource _ended = new();
    private readonly Lease? _parent;
    private long _renewedAt;

    /// <param name="duration">How long it lasts after each renewal.</param>
    /// <param name="parent">A lease that is renewed with this one, and ends it.</param>
    public Lease(TimeSpan duration, Lease? parent = null)
    {
        (Duration, _parent) = (duration, parent);
        if (parent is not null)
        {
            var link = parent.Ended.UnsafeRegister(_ => End(), null);
            Ended.UnsafeRegister(_ => link.Unregister(), null);
        }

        Renew();
    }

    public TimeSpan Duration { get; }

    public CancellationToken Ended => _ended.Token;

    /// <summary>How long ago it was renewed.</summary>
    public TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref _renewedAt));

    public void Renew()
    {
        Volatile.Write(ref _renewedAt, Stopwatch.GetTimestamp());
        _ended.CancelAfter(Duration);
        _parent?.Renew();
    }

    /// <summary>Gives it its whole duration again, though nothing was heard from the driver.</summary>
    public void Extend() => _ended.CancelAfter(Duration);

    public void End() => _ended.CancelAsync().Ignore();
}
