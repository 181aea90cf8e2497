using SafeTasks.Engine;

namespace SafeTasks.Cluster;

/// <summary>Room that a worker has granted for one attempt, which takes its id from the claim.</summary>
internal sealed record RemoteSlot(RemoteWorker Worker, ClaimMessage Claim);

/// <summary>
/// Gets slots from the workers, which own them. While any of this driver's jobs is waiting for a worker, the driver keeps one
/// claim in that worker's queue. So drivers take turns, and a partition is tied to a worker only once that worker has room.
/// </summary>
internal sealed class SlotBroker(Patience patience)
{
    /// <summary>How long a worker has to answer before the next is asked as well.</summary>
    private static readonly TimeSpan AnswerWait = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromMilliseconds(250);

    private readonly Lock _gate = new();
    private readonly LinkedList<Waiter> _waiters = [];
    private readonly HashSet<Line> _lines = [];
    private readonly Dictionary<RemoteWorker, int> _inUse = [];

    /// <param name="chooseWorkers">The workers that would do just now. It is asked again while the wait lasts, and may throw.</param>
    /// <param name="alone">Whether the attempt must have its worker to itself.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public async Task<RemoteSlot> ReserveAsync(Func<List<RemoteWorker>> chooseWorkers, bool alone, CancellationToken cancellationToken)
    {
        var waiter = new Waiter(alone);
        var place = new LinkedListNode<Waiter>(waiter);
        lock (_gate)
            _waiters.AddLast(place);

        try
        {
            while (!waiter.Task.IsCompleted)
            {
                cancellationToken.ThrowIfCancellationRequested();
                var busy = AskNext(waiter, chooseWorkers());
                Task news = busy is null ? waiter.Task : Task.WhenAny(waiter.Task, busy);
                await news.WaitAsync(busy is null ? LookAgainAfter : AnswerWait, cancellationToken)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            return await waiter.Task;
        }
        catch
        {
            if (!waiter.TrySetCanceled(CancellationToken.None) && waiter.Task.IsCompletedSuccessfully)
                Release(await waiter.Task);

            throw;
        }
        finally
        {
            lock (_gate)
                _waiters.Remove(place);
        }
    }

    /// <summary>Gives a slot back, and lets its worker forget the attempt.</summary>
    public void Release(RemoteSlot slot)
    {
        lock (_gate)
        {
            if (--_inUse[slot.Worker] == 0)
                _inUse.Remove(slot.Worker);
        }

        Withdraw(slot);
    }

    private static void Withdraw(RemoteSlot slot) => slot.Worker.Release(grain => grain.CloseAttemptAsync(slot.Claim.Id, TimeSpan.Zero));

    /// <summary>Joins the queue of the least used worker that has no claim yet. The task ends if that worker has no room.</summary>
    private Task? AskNext(Waiter waiter, List<RemoteWorker> workers)
    {
        lock (_gate)
        {
            waiter.Workers = workers;
            var next = workers
                .Where(worker => !_lines.Contains(new Line(worker, waiter.Alone)))
                .Shuffle()
                .MinBy(worker => (double)_inUse.GetValueOrDefault(worker) / worker.Description!.Slots);
            if (next is null || waiter.Task.IsCompleted)
                return null;

            var line = new Line(next, waiter.Alone);
            var busy = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _lines.Add(line);
            Task.Run(() => ClaimWhileWantedAsync(line, busy)).Ignore();
            return busy.Task;
        }
    }

    private async Task ClaimWhileWantedAsync(Line line, TaskCompletionSource busy)
    {
        // A claim serves whichever job is next, so it carries the context of none.
        RequestContext.Clear();
        try
        {
            for (var goesOn = true; goesOn;)
            {
                var slot = new RemoteSlot(line.Worker, new ClaimMessage(Guid.NewGuid(), line.Alone, patience.Worker));
                var isGranted = await ClaimAsync(slot, line, busy);
                lock (_gate)
                {
                    if (isGranted && WaitersOn(line).Any(waiter => waiter.TrySetResult(slot)))
                        _inUse[line.Worker] = _inUse.GetValueOrDefault(line.Worker) + 1;
                    else
                        Withdraw(slot);

                    goesOn = WaitersOn(line).Any();
                    if (!goesOn)
                        _lines.Remove(line);
                }
            }
        }
        catch (Exception error)
        {
            lock (_gate)
            {
                _lines.Remove(line);
                foreach (var waiter in error is WorkerLostException ? [] : WaitersOn(line))
                    waiter.TrySetException(error is PermanentFailureException { InnerException: { } cause } ? cause : error);
            }
        }
        finally
        {
            busy.TrySetResult();
        }
    }

    /// <summary>Waits in a worker's queue. False if nobody wants the slot any more.</summary>
    private async Task<bool> ClaimAsync(RemoteSlot slot, Line line, TaskCompletionSource busy)
    {
        for (var wait = TimeSpan.Zero; ;)
        {
            var state = (await slot.Worker.CallAsync(grain => grain.ClaimAsync(slot.Claim, wait), CancellationToken.None)).Value;
            slot.Worker.IsStuck = state == ClaimState.Stuck;
            if (state == ClaimState.Granted)
                return true;

            busy.TrySetResult();
            lock (_gate)
            {
                if (!WaitersOn(line).Any())
                    return false;
            }

            // A claim for a whole worker holds up that worker's queue, so it is looked at more often.
            wait = line.Alone ? patience.Poll / 8 : patience.Poll;
        }
    }

    private IEnumerable<Waiter> WaitersOn(Line line) =>
        _waiters.Where(waiter => waiter.Alone == line.Alone && !waiter.Task.IsCompleted && waiter.Workers.Contains(line.Worker));

    /// <summary>A place where the driver can be queueing.</summary>
    private readonly record struct Line(RemoteWorker Worker, bool Alone);

    private sealed class Waiter(bool alone) : TaskCompletionSource<RemoteSlot>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public bool Alone { get; } = alone;

        public List<RemoteWorker> Workers { get; set; } = [];
    }
}
