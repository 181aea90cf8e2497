using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>Finds the types that encoded captures hold an object of, and the union cases and enum values that they use.</summary>
internal sealed class HeldTypes : ShapeWalker
{
    private readonly HashSet<Composite> _composites = [], _heldWhole = [];
    private readonly HashSet<ShapeMember> _choices = [];
    private readonly HashSet<(Composite, long)> _enumValues = [];
    private readonly int _most;

    /// <param name="shape">The shape of the captures.</param>
    /// <param name="size">The result of <see cref="SizeOf"/>. Once that much is found, the rest is stepped over.</param>
    /// <param name="captures">Their bytes.</param>
    public HeldTypes(Shape shape, int size, ReadOnlyMemory<byte> captures)
    {
        _most = size;
        var reader = new MessagePackReader(captures);
        Visit(ref reader, new WireType(shape.Root));
    }

    public static int SizeOf(Shape shape) => shape.Walk().Sum(composite => 1 + (composite.HasFields ? 0 : composite.Members.Count));

    /// <summary>Null if the captures hold no value of the type.</summary>
    public IReadOnlyList<ShapeMember>? HeldMembersOf(Composite composite) =>
        !_composites.Contains(composite) ? null : composite.HasFields ? composite.Members : composite.Members.FindAll(_choices.Contains);

    protected override void Visit(ref MessagePackReader reader, WireType type)
    {
        if (type.Arguments is [var item] && IsAtShared(reader.CreatePeekReader()))
            HoldEveryCase(item);

        if (type.Composite is not { Kind: CompositeKind.Enum } values || reader.NextMessagePackType != MessagePackType.Integer)
        {
            base.Visit(ref reader, type);
            return;
        }

        var value = Layout.ReadEnum(ref reader);
        if (_enumValues.Add((values, value)))
        {
            _composites.Add(values);
            _choices.UnionWith(Layout.NamesOf(value, values));
        }
    }

    protected override bool Enters(WireType type) => _composites.Count + _choices.Count < _most && base.Enters(type);

    protected override void VisitFields(ref MessagePackReader reader, Composite composite)
    {
        _composites.Add(composite);
        base.VisitFields(ref reader, composite);
    }

    protected override void VisitCase(ref MessagePackReader reader, Composite union, ShapeMember @case)
    {
        _composites.Add(union);
        _choices.Add(@case);
        base.VisitCase(ref reader, union, @case);
    }

    private static bool IsAtShared(MessagePackReader reader) =>
        reader.TryReadExtension(Extension.Reference, out _) || reader.TryReadMark(Extension.Shared, out _);

    // A later build may read a shared collection for any of its members, and must then name the items as that one would have.
    private void HoldEveryCase(WireType item)
    {
        foreach (var argument in item.Name == WireType.Open ? item.Arguments : [])
            HoldEveryCase(argument);
        if (item.Composite is not { Kind: CompositeKind.Union } union || !_heldWhole.Add(union))
            return;

        _composites.Add(union);
        _choices.UnionWith(union.Members);
        union.Members.ForEach(@case => HoldEveryCase(@case.Type!));
    }
}
