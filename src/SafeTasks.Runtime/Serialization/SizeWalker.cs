using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Adds up the bytes of each capture and member.</summary>
internal sealed class SizeWalker : ShapeWalker
{
    private readonly HashSet<Composite> _open = [];
    private ClosurePart _part;

    private SizeWalker(ClosurePart root) => _part = root;

    public static ClosurePart Measure(TaskDefinition task, ReadOnlyMemory<byte> closure)
    {
        var root = new ClosurePart(task.Id) { Bytes = closure.Length };
        var reader = new MessagePackReader(closure[task.Envelope.Length..]);
        new SizeWalker(root).VisitFields(ref reader, task.Shape.Root);
        return root;
    }

    /// <summary>The name of the largest capture that is not a broadcast, in a closure whose bytes may stop partway.</summary>
    public static string LargestCapture(TaskDefinition task, ReadOnlyMemory<byte> start)
    {
        var reader = new MessagePackReader(start[Math.Min(task.Envelope.Length, start.Length)..]);
        var (name, largest) = ("", 0L);
        var isWhole = reader.TryReadArrayHeader(out _);
        foreach (var capture in task.Shape.Root.Members.TakeWhile(_ => isWhole))
        {
            var from = reader.Consumed;
            try
            {
                reader.Skip();
            }
            catch (EndOfStreamException)
            {
                isWhole = false;
            }

            var bytes = (isWhole ? reader.Consumed : reader.Sequence.Length) - from;
            if (bytes > largest && capture.Type!.Name != WireType.Broadcast)
                (name, largest) = (capture.Name, bytes);
        }

        return name;
    }

    protected override void VisitFields(ref MessagePackReader reader, Composite composite)
    {
        // A type is broken down once on each path, so that a deep recursive value gives a short tree.
        if (!_open.Add(composite))
        {
            reader.Skip();
            return;
        }

        var owner = _part;
        var slots = ReadHeader(ref reader, composite, composite.Members);
        for (var i = 0; i < slots.Length; i++)
        {
            SkipToValue(ref reader, composite, slots, i);
            var member = composite.Members[i];
            var part = _part = owner.Member(member.Name);
            var start = reader.Consumed;
            Visit(ref reader, member.Type!);
            part.Bytes += reader.Consumed - start;
            part.IsBroadcast = member.Type!.Name == WireType.Broadcast;
        }

        _part = owner;
        _open.Remove(composite);
    }
}
