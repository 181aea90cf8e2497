using System.Runtime.ExceptionServices;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Graphs;

/// <summary>When work on an object in a cycle is done, once every object has its fields.</summary>
internal enum Turn
{
    /// <summary>Before all else. It runs no code of the user's.</summary>
    First,

    /// <summary>Once, in the order of reading.</summary>
    InOrder,

    /// <summary>In the order of reading, and again for as long as it fails or other work changes what its keys are found by.</summary>
    UntilSettled,

    /// <summary>After all else.</summary>
    Last,
}

/// <summary>The work that waits for the objects of a cycle: filling its collections, and its callbacks.</summary>
internal sealed class WaitingWork
{
    private const int MostRounds = 4;

    private readonly List<Work> _work = [];
    private readonly Dictionary<object, object> _blankOf = new(ReferenceEqualityComparer.Instance);

    public void Add(Turn turn, object target, Action<object> action, Func<bool>? isStale) => _work.Add(new(turn, target, action, isStale));

    /// <summary>Sends the work for an object to the blank that has taken its place.</summary>
    public void Redirect(object read, object blank)
    {
        if (_work.Count > 0)
            _blankOf[read] = blank;
    }

    public void Run(ReadContext context)
    {
        Run(work => work.Turn == Turn.First);
        var failure = Run(work => work.Turn is Turn.InOrder or Turn.UntilSettled);
        for (var round = 1; failure is not null || _work.Exists(work => work.IsStale?.Invoke() == true); round++)
        {
            if (round == MostRounds)
            {
                failure?.Throw();
                throw context.Refuse("it leads to keys whose hash codes or order change each time that they are put in their collections.");
            }

            failure = Run(work => work.Turn == Turn.UntilSettled);
        }

        Run(work => work.Turn == Turn.Last);
        _work.Clear();
        _blankOf.Clear();
    }

    /// <summary>Gives the first failure of work that can be tried again.</summary>
    private ExceptionDispatchInfo? Run(Func<Work, bool> isDue)
    {
        ExceptionDispatchInfo? failure = null;
        foreach (var work in _work.Where(isDue))
        {
            try
            {
                work.Action(_blankOf.GetValueOrDefault(work.Target, work.Target));
            }
            catch (Exception error) when (work.Turn == Turn.UntilSettled && error is not (UnusableKeyException or OutOfMemoryException))
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
            }
        }

        return failure;
    }

    private sealed record Work(Turn Turn, object Target, Action<object> Action, Func<bool>? IsStale);
}
