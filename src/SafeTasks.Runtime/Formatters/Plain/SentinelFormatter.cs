using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>A member that may hold a bare object from one of its class's statics, which arrives as the reader's own.</summary>
internal sealed class SentinelFormatter(Formatter<object?> others, StaticInstances<object> sentinels) : WireFormatter<object?>
{
    public override void Write(ref WireWriter writer, object? value, WriteContext context)
    {
        // Any other static has a state, which may differ between processes.
        if (value?.GetType() != typeof(object) || !sentinels.TryWrite(ref writer, value, context))
            others.Write(ref writer, value, context);
    }

    public override object? Read(ref WireReader reader, ReadContext context) =>
        sentinels.TryRead(ref reader, this!, context, out var own) ? own : others.Read(ref reader, context);
}
