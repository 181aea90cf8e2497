using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Steps through encoded captures with only their shape as a guide, making no objects.</summary>
internal abstract class ShapeWalker
{
    private Queue<DeferredObject>? _deferred;

    /// <summary>Visits an object that comes after the value which refers to it.</summary>
    protected delegate void DeferredObject(ref MessagePackReader reader);

    protected void Visit(ref MessagePackReader reader, WireType type)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var isContainer = reader.NextMessagePackType is MessagePackType.Array or MessagePackType.Map;
        if (type.Composite is not null && _deferred is not null && reader.TryReadExtension(Extension.Deferred, out _))
            _deferred.Enqueue(Defer(type));
        else if (!isContainer || !ContainsComposite(type))
            reader.Skip();
        else if (reader.TryReadMark(Extension.Graph, out var values))
            VisitGraph(ref reader, type, values);
        else if (TryEnterMarkedValue(ref reader))
            Visit(ref reader, type);
        else if (type.Composite is { HasFields: true } composite)
            VisitFields(ref reader, composite);
        else if (type.Composite is { } union)
            VisitCase(ref reader, union);
        else if (type.Name == WireType.Nullable)
            Visit(ref reader, type.Arguments[0]);
        else if (type.Name.StartsWith(WireType.Grid, StringComparison.Ordinal))
            VisitGrid(ref reader, type);
        else
            VisitItems(ref reader, type);
    }

    protected abstract void VisitFields(ref MessagePackReader reader, Composite composite);

    protected virtual DeferredObject Defer(WireType type) => (ref reader) => Visit(ref reader, type);

    /// <summary>Reads the header of an object with these members, and returns their array positions.</summary>
    protected static int[] ReadHeader(ref MessagePackReader reader, Composite composite, IReadOnlyList<ShapeMember> members)
    {
        var slots = SlotsOf(composite, members);
        var length = composite.Kind == CompositeKind.Map ? reader.ReadMapHeader() : reader.ReadArrayHeader();
        return length == LengthOf(slots) ? slots : throw new MessagePackSerializationException();
    }

    protected static int[] SlotsOf(Composite composite, IReadOnlyList<ShapeMember> members)
    {
        var slots = new int[members.Count];
        for (var i = 0; i < slots.Length; i++)
            slots[i] = composite.Kind == CompositeKind.Map ? i : ShapeMember.SlotOf(members[i].Key, i == 0 ? -1 : slots[i - 1]);
        return slots;
    }

    protected static int LengthOf(int[] slots) => slots.Length == 0 ? 0 : slots[^1] + 1;

    /// <summary>Steps over what comes before the value of a member: its name in a map, or unused positions in an array.</summary>
    protected static void SkipToValue(ref MessagePackReader reader, Composite composite, int[] slots, int member)
    {
        for (var count = composite.Kind == CompositeKind.Map ? 1 : GapBefore(slots, member); count > 0; count--)
            reader.Skip();
    }

    protected static int GapBefore(int[] slots, int member) => slots[member] - (member == 0 ? 0 : slots[member - 1] + 1);

    private static bool TryEnterMarkedValue(ref MessagePackReader reader) =>
        reader.TryReadMark(Extension.Shared, out _)
        || reader.TryReadMark(Extension.StaticInstanceWithState, out _)
        || reader.TryReadMark(Extension.Window, out _)
        || reader.TryReadMark(Extension.View, out _);

    private static bool ContainsComposite(WireType type) =>
        type.Composite is { Kind: not CompositeKind.Enum } || (type.Arguments.Count > 0 && type.Arguments.Any(ContainsComposite));

    private void VisitGraph(ref MessagePackReader reader, WireType type, int values)
    {
        var outer = _deferred;
        var deferred = _deferred = new();
        Visit(ref reader, type);
        for (var i = 1; i < values; i++)
            (deferred.TryDequeue(out var visit) ? visit : throw new MessagePackSerializationException())(ref reader);
        _deferred = outer;
    }

    private void VisitCase(ref MessagePackReader reader, Composite union)
    {
        var key = reader.ReadArrayHeader() == 2 ? reader.ReadInt32() : throw new MessagePackSerializationException();
        Visit(ref reader, union.Members.Find(member => member.Key == key)?.Type ?? throw new MessagePackSerializationException());
    }

    private void VisitGrid(ref MessagePackReader reader, WireType type)
    {
        for (var lengths = reader.ReadArrayHeader() - 1; lengths > 0; lengths--)
            reader.Skip();
        VisitItems(ref reader, type);
    }

    private void VisitItems(ref MessagePackReader reader, WireType type)
    {
        Collections.CollectionHeader.Skip(ref reader);
        if (reader.TryReadMark(Extension.Shared, out _) || reader.NextMessagePackType == MessagePackType.Extension)
        {
            // A read-only view of a collection that is shared.
            Visit(ref reader, type);
            return;
        }

        var count = type.Arguments.Count == 2 ? reader.ReadMapHeader() : reader.ReadArrayHeader();
        for (var i = 0; i < count; i++)
        {
            for (var argument = 0; argument < type.Arguments.Count; argument++)
                Visit(ref reader, type.Arguments[argument]);
        }
    }
}
