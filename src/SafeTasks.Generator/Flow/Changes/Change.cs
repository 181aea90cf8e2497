namespace SafeTasks.Generator.Flow.Changes;

/// <summary>What a write is for. The first five carry a value to whoever reads the location next.</summary>
internal enum Change
{
    Store,

    /// <summary>Stores a constant.</summary>
    Mark,

    /// <summary>Adds to a collection or a buffer.</summary>
    Add,

    /// <summary>Computes the new value from the old one.</summary>
    Update,

    /// <summary>Takes something out, or sets the location to null.</summary>
    Remove,

    /// <summary>Looks like a cache, but what it holds may depend on the calls that came before.</summary>
    Doubtful,

    /// <summary>Bookkeeping beside a memo, such as the order of eviction.</summary>
    Upkeep,

    /// <summary>Set-up that runs once and takes no input.</summary>
    Once,

    /// <summary>Keeps a result under the key that it was computed from.</summary>
    Memo,

    /// <summary>A getter fills its own field on first use.</summary>
    Lazy,

    /// <summary>Takes an object from a stock that something else has filled, and puts it back.</summary>
    Borrow,

    /// <summary>Lends out a reusable object, or takes it back.</summary>
    Pool,
}

internal static class ChangeExtensions
{
    public static bool Carries(this Change change) => change < Change.Doubtful;

    /// <summary>The write's change, given what other writes tell of its location: it may be part of a pool, or evict from a memo.</summary>
    public static Change Among(this Effect write, IEnumerable<Effect> others)
    {
        var target = write.Target!;
        foreach (var other in others.Where(other => other.Kind == EffectKind.Write))
        {
            if (other.Change == Change.Pool && target.IsAtOrBelow(other.Target!))
                return Change.Pool;
            if (write.Change == Change.Remove && other.Change is Change.Memo or Change.Lazy && other.Target!.IsAtOrBelow(target))
                return Change.Lazy;
        }

        return write.Change;
    }
}
