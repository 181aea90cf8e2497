namespace SafeTasks;

/// <summary>Settings that every engine has.</summary>
public abstract class SafeTaskEngineOptions
{
    private protected SafeTaskEngineOptions()
    {
    }

    /// <summary>How often a partition is tried before its job fails. The default is 4; 1 turns retries off.</summary>
    public int MaxAttempts
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(MaxAttempts));
            field = value;
        }
    } = 4;

    /// <summary>The wait before a partition's or a row's second try, which then doubles up to a minute. The default is 100 ms.</summary>
    public TimeSpan RetryDelay
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero, nameof(RetryDelay));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromDays(1), nameof(RetryDelay));
            field = value;
        }
    } = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// How long one attempt at a partition may run. It is then cancelled and fails with a <see cref="TimeoutException"/>, even if
    /// the task does not stop. The default is no limit; it can be up to 30 days.
    /// </summary>
    public TimeSpan? AttemptTimeout
    {
        get;
        set
        {
            if (value is { } limit)
            {
                ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(limit, TimeSpan.Zero, nameof(AttemptTimeout));
                ArgumentOutOfRangeException.ThrowIfGreaterThan(limit, TimeSpan.FromDays(30), nameof(AttemptTimeout));
            }

            field = value;
        }
    }

    /// <summary>The limits on what is encoded.</summary>
    public SafeTaskSerializerOptions Serializer
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(Serializer));
    } = SafeTaskSerializerOptions.Default;
}
