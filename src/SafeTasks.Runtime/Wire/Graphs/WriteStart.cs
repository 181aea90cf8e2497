using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>The place where a value starts, so that it can be written there again.</summary>
internal readonly struct WriteStart
{
    private readonly BroadcastSink? _sink;
    private readonly long _limit;
    private readonly int _length;
    private readonly int _broadcastBytes;

    public WriteStart(ref WireWriter writer, WriteContext context)
    {
        var buffer = context.Buffer;
        _length = writer.Length;
        _limit = buffer.Limit;
        _broadcastBytes = context.BroadcastBytes;
        _sink = buffer.Sink;

        // A sink can start again, but not go back to the middle. So a value inside a broadcast stays in the buffer until it is done.
        if (_sink is not null && (_sink.Length > 0 || _length != buffer.SinkFrom))
            buffer.Sink = null;
    }

    public void Restore(ref WireWriter writer, WriteContext context)
    {
        context.Buffer.Sink?.Restart();
        context.Buffer.Limit = _limit;
        context.BroadcastBytes = _broadcastBytes;
        writer.Rewind(_length);
    }

    public void End(WriteContext context)
    {
        if (_sink is not null)
            context.Buffer.Sink = _sink;
    }
}
