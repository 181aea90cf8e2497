using System.Globalization;

namespace SafeTasks.Engine;

/// <summary>
/// The threads that run task code, continuations included. They are not the thread pool's, so busy tasks cannot starve the
/// host's requests or health probes, and they carry the invariant culture and none of the caller's ambient state.
/// </summary>
internal sealed class TaskThreads(int parallelism) : SynchronizationContext
{
    private static readonly TimeSpan IdleLifetime = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan StallCheckPeriod = TimeSpan.FromMilliseconds(20);

    private readonly Queue<Work> _queue = [];
    private readonly List<Thread> _threads = [];

    // Two for each attempt: one that may block on the task's own async helper, and one to run that helper.
    private long _limit = 2L * parallelism;
    private int _idle;
    private long _dequeued;
    private bool _watching;
    private bool _retired;

    public bool IsCurrent => Current == this;

    public Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        var completion = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Post(state => _ = CompleteAsync(), null);
        return completion.Task;

        async Task CompleteAsync()
        {
            try
            {
                completion.SetResult(await work());
            }
            catch (Exception exception)
            {
                completion.SetException(exception);
            }
        }
    }

    public override SynchronizationContext CreateCopy() => this;

    public override void Post(SendOrPostCallback d, object? state)
    {
        lock (_queue)
        {
            _queue.Enqueue(new Work(d, state));
            if (_queue.Count <= _idle)
            {
                Monitor.Pulse(_queue);
            }
            else if (_threads.Count < _limit)
            {
                AddThread();
            }
            else if (!_watching)
            {
                _watching = true;
                _ = WatchForStallAsync();
            }
        }
    }

    /// <summary>Makes up for the threads that stuck attempts may never give back.</summary>
    public void AddStuck(int attempts)
    {
        lock (_queue)
            _limit += 2L * attempts;
    }

    /// <summary>Lets threads end as soon as they are idle.</summary>
    public void Retire()
    {
        lock (_queue)
        {
            _retired = true;
            Monitor.PulseAll(_queue);
        }
    }

    private void AddThread()
    {
        var thread = new Thread(RunThread) { IsBackground = true, Name = "SafeTasks worker" };
        thread.UnsafeStart();
        _threads.Add(thread);
    }

    /// <summary>Adds threads past the limit only while work is stuck behind blocked threads, which may be waiting for that work.</summary>
    private async Task WatchForStallAsync()
    {
        for (var seen = _dequeued; ;)
        {
            await Task.Delay(StallCheckPeriod).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            lock (_queue)
            {
                if (!(_watching = _queue.Count > 0))
                    return;

                if (seen == _dequeued && _threads.Count(thread => !thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin)) < _limit)
                    AddThread();

                seen = _dequeued;
            }
        }
    }

    private void RunThread()
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        var clean = ExecutionContext.Capture()!;
        while (RunNext())
            ExecutionContext.Restore(clean);
    }

    private bool RunNext()
    {
        Work work;
        lock (_queue)
        {
            for (var mayWait = true; !_queue.TryDequeue(out work);)
            {
                if (!mayWait || _retired)
                {
                    _threads.Remove(Thread.CurrentThread);
                    return false;
                }

                _idle++;
                mayWait = Monitor.Wait(_queue, IdleLifetime);
                _idle--;
            }

            _dequeued++;
        }

        SetSynchronizationContext(this);
        work.Callback(work.State);
        return true;
    }

    private readonly record struct Work(SendOrPostCallback Callback, object? State);
}
