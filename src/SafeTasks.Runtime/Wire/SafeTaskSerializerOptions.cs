using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.Logging;

namespace SafeTasks;

/// <summary>Limits on what is written and read, and how stored closures are written and protected.</summary>
public sealed record SafeTaskSerializerOptions
{
    private const int MiB = 1 << 20;
    private const int LatestFormat = 3;

    /// <summary>The limits that apply when none are given.</summary>
    public static SafeTaskSerializerOptions Default { get; } = new();

    /// <summary>How many objects and collections may lie one inside another. The default is 50,000.</summary>
    public int MaxDepth { get; init => field = Positive(value); } = 50_000;

    /// <summary>A larger closure, not counting its broadcasts, is logged as a warning. The default is 1 MiB.</summary>
    public int WarnAboveBytes { get; init => field = Positive(value); } = MiB;

    /// <summary>A larger closure, not counting its broadcasts, is refused. The default is 64 MiB.</summary>
    public int MaxClosureBytes { get; init => field = Positive(value); } = 64 * MiB;

    /// <summary>A larger broadcast is refused. The default is 1 GiB.</summary>
    public int MaxBroadcastBytes { get; init => field = Positive(value); } = 1024 * MiB;

    /// <summary>
    /// How many key comparisons the hashed collections of one message may cost to rebuild, beyond 128 for each key.
    /// The default is 16 million, which about 5,700 keys with one hash code reach.
    /// </summary>
    public int MaxHashCollisions { get; init => field = Positive(value); } = 16_000_000;

    /// <summary>Where the size warning goes. An engine uses the logger of its services unless this is set.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>
    /// The newest format that a stored closure is written in. The default, 3, has a checksum. Set 2 while workers still run
    /// SafeTasks 0.2, or 1 for 0.1. A value that the format cannot hold is refused. Every format is read, whatever this is.
    /// </summary>
    public int MaxFormat
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, LatestFormat);
            field = Positive(value);
        }
    } = LatestFormat;

    /// <summary>
    /// Encrypts and authenticates stored closures. Bytes without protection are then refused, unless <see cref="AllowUnprotected"/>
    /// is set. Engines store nothing, and do not use it.
    /// </summary>
    public IDataProtector? Protector { get; init; }

    /// <summary>Whether closures that were stored without a <see cref="Protector"/> are read all the same, during a migration.</summary>
    public bool AllowUnprotected { get; init; }

    private static int Positive(int value)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value);
        return value;
    }
}
