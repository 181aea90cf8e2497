using System.Buffers;
using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>
/// Copies captures written by an earlier build into this build's layout, marking the members added since as absent.
/// Generated formatters thus read one layout only.
/// </summary>
internal sealed class UpgradeWalker : ShapeWalker
{
    private readonly ArrayBufferWriter<byte> _output = new();
    private readonly ReadOnlyMemory<byte> _input;
    private readonly ShapeMatch _match;
    private readonly ReadContext _context;
    private int _copied;

    private UpgradeWalker(ReadOnlyMemory<byte> input, ShapeMatch match, ReadContext context) =>
        (_input, _match, _context) = (input, match, context);

    /// <summary>The captures in this build's layout, or in that of a released version, whose index is then given.</summary>
    public static ReadOnlyMemory<byte> Upgrade(Envelope envelope, TaskDefinition task, SafeTaskSerializerOptions options, out int? released)
    {
        // Several shapes may fit, since one can be another with private fields appended. What 0.1 wrote must then open as it did there.
        var earlier = task.ReleasedShapes.Select((shape, index) => (Shape: shape, Index: (int?)index));
        var newestFirst = earlier.Prepend((task.Shape, Index: null))
            .Select(layout => (layout.Shape, layout.Index, Match: ShapeFingerprint.Match(layout.Shape, envelope.Fingerprint))).ToList();
        (var written, released, var match) = (envelope.IsPlain ? Enumerable.Reverse(newestFirst) : newestFirst)
            .FirstOrDefault(layout => layout.Match.Refusal is null, newestFirst[0]);
        if (match.Refusal is not null)
        {
            throw new SafeTaskSerializationException(
                task.Id, "", $"the fingerprint of the bytes does not fit this build: {match.Refusal}.")
            {
                MayNeedNewerBuild = !newestFirst.Exists(layout => layout.Match.IsEarlierShape),
            };
        }

        var context = ReadContext.Rent(task.Id, options, envelope.Captures.Length);
        try
        {
            var walker = new UpgradeWalker(envelope.Captures, match, context);
            var reader = new MessagePackReader(envelope.Captures);
            if (reader.NextMessagePackType != MessagePackType.Array)
                throw context.Corrupt();

            walker.Visit(ref reader, new WireType(written.Root));
            walker.CopyUpTo(envelope.Captures.Length);
            return walker._output.WrittenMemory;
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            throw context.Explain(error);
        }
        finally
        {
            context.Return();
        }
    }

    protected override void VisitFields(ref MessagePackReader reader, Composite composite)
    {
        _context.Require(_match.StoredMembers.TryGetValue(composite, out var stored));
        _context.Push();
        CopyUpTo(reader.Consumed);
        var storedSlots = ReadHeader(ref reader, composite, stored!);
        var slots = SlotsOf(composite, composite.Members);
        var isMap = composite.Kind == CompositeKind.Map;
        var writer = new MessagePackWriter(_output);
        if (isMap)
            writer.WriteMapHeader(slots.Length);
        else
            writer.WriteArrayHeader(LengthOf(slots));

        for (int i = 0, next = 0; i < slots.Length; i++)
        {
            var member = composite.Members[i];
            _context.At(member.Name);
            if (isMap)
                writer.Write(member.Name);
            for (var gap = GapBefore(slots, i); gap > 0; gap--)
                writer.WriteNil();

            if (next == stored!.Count || stored[next] != member)
            {
                writer.WriteExtension(Extension.Absent, []);
                continue;
            }

            writer.Flush();
            SkipToValue(ref reader, composite, storedSlots, next++);
            _copied = (int)reader.Consumed;
            Visit(ref reader, member.Type!);
            CopyUpTo(reader.Consumed);
            writer = new MessagePackWriter(_output);
        }

        writer.Flush();
        _copied = (int)reader.Consumed;
        _context.Leave();
    }

    private void CopyUpTo(long position)
    {
        _output.Write(_input.Span[_copied..(int)position]);
        _copied = (int)position;
    }
}
