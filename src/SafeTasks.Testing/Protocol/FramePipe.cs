namespace SafeTasks.Isolation;

/// <summary>One end of the two pipes between a driver and a worker. They are not the console's, which tasks may use as they like.</summary>
internal sealed class FramePipe(Stream input, Stream output)
{
    /// <summary>Gives a worker the handles of the pipes that it reads and writes.</summary>
    public const string HandlesVariable = "SAFETASKS_WORKER_PIPES";

    private const int HeaderBytes = 1 + sizeof(int);

    private readonly Lock _sending = new();

    /// <summary>Blocks for each frame, and ends when the other process has closed its end or died.</summary>
    public IEnumerable<Frame> ReceiveAll()
    {
        using (input)
        {
            while (TryRead(HeaderBytes) is { } header && TryRead(BitConverter.ToInt32(header, 1)) is { } bytes)
                yield return new Frame((FrameKind)header[0], bytes);
        }
    }

    /// <summary>A frame for a process that has gone is dropped. It is the receiving side that notices.</summary>
    public void Send(Frame frame)
    {
        try
        {
            lock (_sending)
            {
                output.Write([(byte)frame.Kind, .. BitConverter.GetBytes(frame.Bytes.Length)]);
                output.Write(frame.Bytes);
            }
        }
        catch (IOException)
        {
        }
    }

    public void StopSending() => output.Dispose();

    private byte[]? TryRead(int count)
    {
        var bytes = new byte[count];
        return input.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count ? bytes : null;
    }
}
