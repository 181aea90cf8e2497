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

    /// <summary>The wait before a partition's second attempt, doubled for each further one up to a minute. The default is 100 ms.</summary>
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

    /// <summary>The limits on what is encoded.</summary>
    public SafeTaskSerializerOptions Serializer
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(Serializer));
    } = SafeTaskSerializerOptions.Default;
}
