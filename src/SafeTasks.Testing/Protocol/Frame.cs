namespace SafeTasks.Isolation;

/// <summary>
/// A worker runs one attempt at a time, and asks for whatever large data that needs. So it can always take what the driver sends,
/// and is never too busy to hear of a cancellation.
/// </summary>
internal enum FrameKind : byte
{
    /// <summary>To the worker, once: its settings.</summary>
    Settings,

    /// <summary>To the worker: a plan and an attempt at it.</summary>
    Run,

    /// <summary>To the worker: the part or the packet that it asked for. No bytes means no more rows.</summary>
    Answer,

    /// <summary>To the worker: stop the attempt. It still ends with a result.</summary>
    Cancel,

    /// <summary>To the driver: the index of a part of the plan.</summary>
    WantPart,

    /// <summary>To the driver: send the next packet of input.</summary>
    WantRows,

    /// <summary>To the driver: a packet of output.</summary>
    Rows,

    /// <summary>To the driver: how many rows the attempt has read from files.</summary>
    Progress,

    /// <summary>To the driver: how the attempt ended.</summary>
    Result,

    /// <summary>To the driver: the result of an attempt whose task has not stopped.</summary>
    StuckResult,
}

internal readonly record struct Frame(FrameKind Kind, byte[] Bytes)
{
    public Frame(FrameKind kind, long number)
        : this(kind, BitConverter.GetBytes(number))
    {
    }

    public long Number => BitConverter.ToInt64(Bytes);
}
