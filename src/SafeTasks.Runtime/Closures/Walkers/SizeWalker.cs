using System.Collections.Immutable;
using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Adds up the bytes of each capture and member.</summary>
internal sealed class SizeWalker : ShapeWalker
{
    private readonly HashSet<Composite> _open = [];
    private ImmutableStack<ClosurePart> _path = [];

    /// <summary>Null where the value is no longer broken down.</summary>
    private ClosurePart? _part;

    private SizeWalker(ClosurePart root) => _part = root;

    public static ClosurePart Measure(TaskDefinition task, ReadOnlyMemory<byte> closure)
    {
        var root = new ClosurePart(task.Id) { Bytes = closure.Length };
        var reader = new MessagePackReader(Envelope.Read(closure, task.Id).Captures);
        try
        {
            new SizeWalker(root).Visit(ref reader, new WireType(task.Shape.Root));
            return root;
        }
        catch (Exception error) when (DeepStack.WouldHelp(error))
        {
            return DeepStack.Run((task, closure), static call => Measure(call.task, call.closure));
        }
    }

    /// <summary>The name of the largest capture that is not a broadcast, among captures whose bytes may stop partway.</summary>
    public static string LargestCapture(TaskDefinition task, ReadOnlyMemory<byte> captures)
    {
        var reader = new MessagePackReader(captures);
        var (name, largest) = ("", 0L);
        SkipGraphMark(ref reader);
        var isWhole = reader.TryReadArrayHeader(out _);
        foreach (var capture in task.Shape.Root.Members.TakeWhile(_ => isWhole))
        {
            var from = reader.Consumed;
            try
            {
                reader.SkipValue();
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
        var owner = _part;
        var isFirst = owner is not null && _open.Add(composite);
        Layout.ReadHeader(ref reader, composite, composite.Members);
        for (var i = 0; i < composite.Members.Count; i++)
        {
            Layout.SkipToValue(ref reader, composite, composite.Members, i);
            var member = composite.Members[i];
            var part = _part = isFirst ? owner!.Member(member.Name) : null;
            if (part is not null)
                _path = _path.Push(part);

            var start = reader.Consumed;
            Visit(ref reader, member.Type!);
            if (part is not null)
            {
                part.Bytes += reader.Consumed - start;
                part.IsBroadcast = member.Type!.Name == WireType.Broadcast;
                _path = _path.Pop();
            }
        }

        _part = owner;
        if (isFirst)
            _open.Remove(composite);
    }

    // A deferred object counts toward the members that first led to it.
    protected override DeferredObject Defer(WireType type)
    {
        var path = _path;
        return (ref reader) =>
        {
            var outerPath = _path;
            var outerPart = _part;
            var start = reader.Consumed;
            _path = path;
            _part = null;
            Visit(ref reader, type);
            _path = outerPath;
            _part = outerPart;

            // The members around the graph are still being measured, and will count it themselves.
            foreach (var part in path.Except(outerPath))
                part.Bytes += reader.Consumed - start;
        };
    }

    // The bytes may stop before the values that the graph's header announces, so the header is not held to them.
    private static void SkipGraphMark(ref MessagePackReader reader)
    {
        var ahead = reader.CreatePeekReader();
        try
        {
            if (ahead.TryReadArrayHeader(out _) && ahead.TryReadExtension(Extension.Graph, out _))
                reader = ahead;
        }
        catch (EndOfStreamException)
        {
            // They stop sooner still.
        }
    }
}
