using System.Diagnostics;

namespace SafeTasks.Cluster;

/// <summary>
/// A worker's slots, granted to the claims of all drivers in order of arrival. A slot is held until its task has really ended,
/// so a task that ignores its cancellation makes the worker busy, and never makes a job wait for it.
/// </summary>
internal sealed class WorkerSlots(int count, LeaseKeeper leases)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<Guid, Claim> _claims = [];
    private readonly List<Claim> _queue = [];
    private readonly List<Claim> _granted = [];

    /// <summary>Joins the queue, or keeps the place that the claim already has, and waits a little for its turn.</summary>
    public async Task<ClaimState> ClaimAsync(ClaimMessage message, TimeSpan wait)
    {
        var claim = Enqueue(message);
        await claim.Granted.Task.WaitAsync(wait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        lock (_gate)
        {
            return claim.Granted.Task.IsCompleted ? ClaimState.Granted
                : _granted.Count(other => other.IsStuck) == count ? ClaimState.Stuck
                : ClaimState.Busy;
        }
    }

    /// <summary>Starts using a granted slot, which is then held until <see cref="End"/>. False if there is no such slot.</summary>
    public bool TryBegin(Guid id)
    {
        lock (_gate)
        {
            if (_claims.GetValueOrDefault(id) is not { IsRunning: false, Granted.Task.IsCompleted: true } claim)
                return false;

            // From here on the attempt has a lease of its own.
            claim.IsRunning = true;
            claim.Lease.End();
            return true;
        }
    }

    public void MarkStuck(Guid id)
    {
        lock (_gate)
        {
            _claims[id].IsStuck = true;
            GrantInOrder();
        }
    }

    public void End(Guid id)
    {
        lock (_gate)
            Remove(_claims[id]);
    }

    /// <summary>Drops a claim, unless its attempt has begun.</summary>
    public void Withdraw(Guid id)
    {
        lock (_gate)
        {
            if (_claims.GetValueOrDefault(id) is { IsRunning: false } claim)
                Remove(claim);
        }
    }

    private Claim Enqueue(ClaimMessage message)
    {
        lock (_gate)
        {
            if (!_claims.TryGetValue(message.Id, out var claim))
            {
                _claims[message.Id] = claim = new Claim(message);
                _queue.Add(claim);
                claim.Lease.Ended.UnsafeRegister(_ => Withdraw(message.Id), null);
                leases.Watch(claim.Lease);
            }

            claim.Lease.Renew();
            GrantInOrder();
            return claim;
        }
    }

    private void Remove(Claim claim)
    {
        _claims.Remove(claim.Message.Id);
        _queue.Remove(claim);
        _granted.Remove(claim);
        claim.Lease.End();
        GrantInOrder();
    }

    private void GrantInOrder()
    {
        while (_queue is [var next, ..] && HasRoomFor(next))
        {
            _queue.RemoveAt(0);
            _granted.Add(next);
            next.Granted.SetResult();
        }
    }

    private bool HasRoomFor(Claim claim)
    {
        if (_granted.Count == count || _granted.Exists(other => other is { Message.Alone: true, IsStuck: false }))
            return false;

        // Attempts that run on and on have shown that they do not crash the worker, and must not hold up the queue for ever.
        return !claim.Message.Alone
            || _granted.TrueForAll(other => other.IsStuck)
            || Stopwatch.GetElapsedTime(claim.QueuedAt) > claim.Message.Lease / 3;
    }

    private sealed class Claim(ClaimMessage message)
    {
        public ClaimMessage Message { get; } = message;

        public Lease Lease { get; } = new(message.Lease);

        public long QueuedAt { get; } = Stopwatch.GetTimestamp();

        public TaskCompletionSource Granted { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsRunning { get; set; }

        public bool IsStuck { get; set; }
    }
}
