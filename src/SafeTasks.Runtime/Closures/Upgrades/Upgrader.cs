using System.Buffers;
using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Copies captures that another build wrote into this build's layout. Generated formatters thus read one layout only.</summary>
internal sealed partial class Upgrader(ReadOnlyMemory<byte> input, Succession succession, ReadContext context) : IUpgrade
{
    private readonly SharedObjects _shared = new(input, succession);
    private Dictionary<long, long>? _ends;

    private delegate void Copier(ref MessagePackReader reader, ref MessagePackWriter writer);

    public ReadOnlyMemory<byte> Captures() =>
        Upgrade(0, (ref reader, ref writer) => Copy(ref reader, ref writer, new(succession.Stored.Root), new(succession.Now.Root)));

    private ReadOnlyMemory<byte> Upgrade(int start, Copier copy)
    {
        var output = new ArrayBufferWriter<byte>(initialCapacity: 32);
        var writer = new MessagePackWriter(output);
        var reader = ReaderAt(start);
        copy(ref reader, ref writer);
        writer.Flush();
        return output.WrittenMemory;
    }

    private MessagePackReader ReaderAt(long position)
    {
        var reader = new MessagePackReader(input);
        reader.ReadRaw(position);
        return reader;
    }

    private void Copy(ref MessagePackReader reader, ref MessagePackWriter writer, WireType stored, WireType now)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (reader.TryReadNil())
        {
            // A default ImmutableArray is nil, and stays a value.
            if (now.Name == WireType.Nullable && stored is { Name: not (WireType.Nullable or WireType.Open), Composite: null })
                writer.WriteExtension(Extension.PresentNil, []);
            else
                writer.WriteNil();
        }
        else if (_shared.TryRead(ref reader, out var shared, out var isHome))
        {
            WriteUse(ref writer, new(this, shared, isHome, stored.NotNullable.Exact, now.NotNullable.Exact));
        }
        else if (Layout.TryEnterPlain(ref reader, stored, out var plain))
        {
            writer.WriteArrayHeader(2);
            writer.Write(plain.Value);
            Copy(ref reader, ref writer, plain.Around(stored), plain.Around(now));
        }
        else if (Layout.TryEnterSubtype(ref reader, stored))
        {
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.Subtype, []);
            CopyValue(ref reader, ref writer, stored.Subtypes, now.Subtypes);
        }
        else
        {
            CopyValue(ref reader, ref writer, stored.NotNullable.Exact, now.NotNullable.Exact);
        }
    }

    private void CopyValue(ref MessagePackReader reader, ref MessagePackWriter writer, WireType stored, WireType now)
    {
        var start = reader.Consumed;
        if (!Layout.IsAtContainer(reader) || stored.Name == WireType.Custom)
        {
            CopyLeaf(ref reader, ref writer, stored, now);
        }
        else if (reader.TryReadMark(Extension.Graph, out var values))
        {
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.Graph, []);
            Copy(ref reader, ref writer, stored, now);
            for (; values > 1; values--)
                reader.SkipValue();
        }
        else if (Layout.TryEnterWrapper(ref reader, out var wrapper))
        {
            CopySince(start, reader, ref writer);
            Copy(ref reader, ref writer, Layout.Inside(wrapper, stored), Layout.Inside(wrapper, now));
        }
        else if (stored.Composite is { HasFields: true } written)
        {
            CopyFields(ref reader, ref writer, written, now.Composite!);
        }
        else if (stored.Composite is { } union)
        {
            var @case = Layout.ReadCase(ref reader, succession.MembersOf(union));
            CopySince(start, reader, ref writer);
            Copy(ref reader, ref writer, @case.Type!, succession.SuccessorOf(@case, now.Composite!));
        }
        else
        {
            CopyItems(ref reader, ref writer, stored, now);
        }
    }

    private void CopyLeaf(ref MessagePackReader reader, ref MessagePackWriter writer, WireType stored, WireType now)
    {
        var start = reader.Consumed;
        if (stored.Name != now.Name && Widening.IsNumber(stored.Name))
        {
            WiderNumbers.Copy(ref reader, ref writer, now.Name);
            return;
        }

        if (stored.Arguments is [var item] && item.Name != now.Arguments[0].Name && TryReadBlock(ref reader, out var block))
        {
            WiderNumbers.CopyBlock(block, ref writer, item.Name, now.Arguments[0].NotNullable.Name);
            return;
        }

        if (stored.Composite is { Kind: CompositeKind.Enum } values)
            succession.RequireEnumValue(Layout.ReadEnum(ref reader), values, now.Composite!);
        else
            reader.SkipValue();
        CopySince(start, reader, ref writer);
    }

    private void CopyItems(ref MessagePackReader reader, ref MessagePackWriter writer, WireType stored, WireType now)
    {
        var start = reader.Consumed;
        var count = Layout.ReadCount(ref reader);
        CopySince(start, reader, ref writer);
        var isGrid = Layout.IsGrid(stored);
        for (var i = 0L; i < count; i++)
        {
            if (!isGrid)
                Copy(ref reader, ref writer, Layout.ItemOf(stored, i), Layout.ItemOf(now, i));
            else if (i < count - 1)
                Copy(ref reader, ref writer, Layout.Opaque, Layout.Opaque);
            else
                Copy(ref reader, ref writer, Layout.AsArray(stored), Layout.AsArray(now));
        }
    }

    private void CopyFields(ref MessagePackReader reader, ref MessagePackWriter writer, Composite written, Composite reading)
    {
        var (members, sources) = (succession.MembersOf(written), succession.SourcesOf(written, reading));
        Layout.ReadHeader(ref reader, written, members);
        if (reading.Kind == CompositeKind.Map)
            writer.WriteMapHeader(sources.Length);
        else
            writer.WriteArrayHeader((int)Layout.LengthOf(reading, reading.Members));

        context.Push();
        var passed = new List<long>(members.Count);
        for (var i = 0; i < sources.Length; i++)
        {
            var (member, source) = (reading.Members[i], sources[i]);
            context.At(member.Name);
            if (reading.Kind == CompositeKind.Map)
                writer.Write(member.Name);
            for (var gap = Layout.GapBefore(reading, reading.Members, i); gap > 0; gap--)
                writer.WriteNil();

            if (source < 0 && member.DefaultsToZero)
            {
                WiderNumbers.WriteZero(ref writer, member.Type!);
            }
            else if (source < 0)
            {
                writer.WriteExtension(Extension.Absent, []);
            }
            else if (source < passed.Count)
            {
                var back = ReaderAt(passed[source]);
                Copy(ref back, ref writer, members[source].Type!, member.Type!);
            }
            else
            {
                PassUpTo(source, ref reader, written, members, passed);
                Copy(ref reader, ref writer, members[source].Type!, member.Type!);
            }
        }

        PassUpTo(members.Count, ref reader, written, members, passed);
        context.Leave();
    }

    /// <summary>Steps to the value of a member, or to the end of the object, and notes where each value starts.</summary>
    private void PassUpTo(
        int index, ref MessagePackReader reader, Composite written, IReadOnlyList<ShapeMember> members, List<long> passed)
    {
        while (passed.Count <= index && passed.Count < members.Count)
        {
            Layout.SkipToValue(ref reader, written, members, passed.Count);
            passed.Add(reader.Consumed);
            if (passed.Count <= index)
                Pass(ref reader);
        }
    }

    // Each node of a chain would otherwise measure all the nodes after it again.
    private void Pass(ref MessagePackReader reader)
    {
        const int Deep = 64;
        if (context.Depth > Deep && (_ends ??= ValueLength.EndsIn(input.Span)).TryGetValue(reader.Consumed, out var end))
            reader.ReadRaw(end - reader.Consumed);
        else
            reader.SkipValue();
    }

    private static bool TryReadBlock(ref MessagePackReader reader, out ReadOnlySpan<byte> block)
    {
        if (reader.NextMessagePackType != MessagePackType.Binary)
            return reader.TryReadExtension(Extension.NumberBlock, out block);

        block = reader.ReadBytes()!.Value.FirstSpan;
        return true;
    }

    private void CopySince(long start, in MessagePackReader reader, ref MessagePackWriter writer) =>
        writer.WriteRaw(input.Span[(int)start..(int)reader.Consumed]);
}
