using System.Diagnostics.CodeAnalysis;

namespace SafeTasks.Cluster;

/// <summary>Ends unless it is renewed in time, so that a driver that dies leaves nothing behind on a worker.</summary>
[SuppressMessage("Design", "CA1001:Types that own disposable fields should be disposable", Justification = "Every lease ends by itself.")]
internal sealed class Lease
{
    private readonly CancellationTokenSource _ended = new();
    private readonly Lease? _parent;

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

    public void Renew()
    {
        _ended.CancelAfter(Duration);
        _parent?.Renew();
    }

    public void End() => _ended.CancelAsync().Ignore();
}
