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

    protected virtual void Visit(ref MessagePackReader reader, WireType type)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (type.Name == WireType.Nullable)
            Visit(ref reader, type.NotNullable);
        else if (Layout.TryEnterPlain(ref reader, type, out var plain))
            Visit(ref reader, plain.Around(type));
        else if (type.Name == WireType.Open)
            Visit(ref reader, Layout.TryEnterSubtype(ref reader, type) ? type.Subtypes : type.Exact);
        else if (type.Composite is not null && _deferred is not null && reader.TryReadExtension(Extension.Deferred, out _))
            _deferred.Enqueue(Defer(type));
        else if (!Layout.IsAtContainer(reader) || !Enters(type))
            reader.SkipValue();
        else if (reader.TryReadMark(Extension.Graph, out var values))
            VisitGraph(ref reader, type, values);
        else if (reader.TryReadMark(Extension.Shared, out _))
            Visit(ref reader, type);
        else if (Layout.TryEnterWrapper(ref reader, out var wrapper))
            Visit(ref reader, Layout.Inside(wrapper, type));
        else if (type.Composite is { HasFields: true } composite)
            VisitFields(ref reader, composite);
        else if (type.Composite is { } union)
            VisitCase(ref reader, union, Layout.ReadCase(ref reader, MembersOf(union)));
        else if (Layout.IsGrid(type))
            VisitGrid(ref reader, type);
        else
            VisitItems(ref reader, type);
    }

    /// <summary>Whether anything of interest can be inside a value of the type.</summary>
    protected virtual bool Enters(WireType type)
    {
        for (var i = 0; i < type.Arguments.Count; i++)
        {
            if (Enters(type.Arguments[i]))
                return true;
        }

        return type.Composite is not null;
    }

    /// <summary>The members that the bytes have.</summary>
    protected virtual IReadOnlyList<ShapeMember> MembersOf(Composite composite) => composite.Members;

    protected virtual void VisitFields(ref MessagePackReader reader, Composite composite)
    {
        var members = MembersOf(composite);
        Layout.ReadHeader(ref reader, composite, members);
        for (var i = 0; i < members.Count; i++)
        {
            Layout.SkipToValue(ref reader, composite, members, i);
            Visit(ref reader, members[i].Type!);
        }
    }

    protected virtual void VisitCase(ref MessagePackReader reader, Composite union, ShapeMember @case) => Visit(ref reader, @case.Type!);

    protected virtual DeferredObject Defer(WireType type) => (ref reader) => Visit(ref reader, type);

    protected virtual void VisitGraph(ref MessagePackReader reader, WireType type, int values)
    {
        var outer = _deferred;
        var deferred = _deferred = new();
        Visit(ref reader, type);
        for (var i = 1; i < values; i++)
            (deferred.TryDequeue(out var visit) ? visit : throw new MessagePackSerializationException())(ref reader);
        _deferred = outer;
    }

    private void VisitGrid(ref MessagePackReader reader, WireType type)
    {
        for (var lengths = reader.ReadArrayHeader() - 1; lengths > 0; lengths--)
            reader.SkipValue();
        Visit(ref reader, Layout.AsArray(type));
    }

    private void VisitItems(ref MessagePackReader reader, WireType type)
    {
        var count = Layout.ReadCount(ref reader);
        for (var i = 0L; i < count; i++)
            Visit(ref reader, Layout.ItemOf(type, i));
    }
}
