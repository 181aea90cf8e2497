using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>What a stored closure says about the types that it holds, so that a later build can match their members by name.</summary>
internal sealed class StoredShapes(Shape shape)
{
    /// <summary>A shape up to this size goes whole into each closure, which saves looking at what the closure holds.</summary>
    private const int MostBytesSentWhole = 1024;

    private const int Kinds = 4, HeaderLength = 3, MemberLength = 3, DeepestType = 100;

    private int _size;

    /// <summary>Null if that would be too long.</summary>
    public byte[]? Whole { get; } = Write(shape, composite => composite.Members) is { Length: <= MostBytesSentWhole } all ? all : null;

    public byte[] HeldBy(ReadOnlyMemory<byte> captures)
    {
        if (_size == 0)
            _size = HeldTypes.SizeOf(shape);
        return Write(shape, new HeldTypes(shape, _size, captures).HeldMembersOf);
    }

    /// <summary>The writer's shape. A type that the closure does not hold has no label and no members.</summary>
    /// <exception cref="MessagePackSerializationException">The bytes are damaged.</exception>
    public static Shape Read(ReadOnlyMemory<byte> bytes)
    {
        var composites = new Dictionary<int, Composite>();
        var bodies = new List<(Composite Owner, int Start, int Members)>();
        var reader = new MessagePackReader(bytes);
        while (!reader.End)
        {
            var length = reader.ReadArrayHeader() - HeaderLength;
            var reference = reader.ReadInt32();
            var composite = new Composite(KindOf(reference), ReadName(ref reader), ReadName(ref reader));
            Require(length >= 0 && length % MemberLength == 0 && composites.TryAdd(reference, composite));
            bodies.Add((composite, (int)reader.Consumed, length / MemberLength));
            for (; length > 0; length--)
                reader.SkipValue();
        }

        foreach (var (owner, start, members) in bodies)
        {
            reader = new MessagePackReader(bytes[start..]);
            for (var i = 0; i < members; i++)
            {
                var (key, name) = (reader.ReadInt64(), ReadName(ref reader));
                var type = reader.TryReadNil() ? null : ReadType(ref reader, composites, depth: 0);
                Require(type is null == (owner.Kind == CompositeKind.Enum));
                Require(i == 0 ? key >= 0 || !owner.HasFields : key > owner.Members[^1].Key);
                owner.Members.Add(new(key, name, type));
            }
        }

        Require(bodies is [{ Owner.Kind: CompositeKind.Object }, ..]);
        return new(bodies[0].Owner);
    }

    private static byte[] Write(Shape shape, Func<Composite, IReadOnlyList<ShapeMember>?> membersOf) =>
        WireWriter.BytesOf((ref writer) => Write(ref writer, shape, membersOf));

    private static void Write(ref WireWriter writer, Shape shape, Func<Composite, IReadOnlyList<ShapeMember>?> membersOf)
    {
        var order = new Numbering();
        order.ReferenceTo(shape.Root);
        for (var next = 0; next < order.Composites.Count; next++)
        {
            var composite = order.Composites[next];
            if (membersOf(composite) is not { } members)
                continue;

            writer.WriteArrayHeader(HeaderLength + (MemberLength * members.Count));
            writer.Write(order.ReferenceTo(composite));
            writer.Write(next == 0 ? "" : composite.Label);
            writer.Write(composite.UnderlyingType);
            foreach (var member in members)
            {
                writer.Write(member.Key);
                writer.Write(member.Name);
                WriteType(ref writer, member.Type, order);
            }
        }
    }

    private static void WriteType(ref WireWriter writer, WireType? type, Numbering order)
    {
        if (type is null)
        {
            writer.WriteNil();
            return;
        }

        if (type.Arguments.Count + type.ItemNames.Count is > 0 and var parts)
            writer.WriteArrayHeader(1 + parts);
        if (type.Composite is { } composite)
            writer.Write(order.ReferenceTo(composite));
        else
            writer.Write(type.Name);

        foreach (var argument in type.Arguments)
            WriteType(ref writer, argument, order);
        foreach (var name in type.ItemNames)
            writer.Write(name);
    }

    private static WireType ReadType(ref MessagePackReader reader, Dictionary<int, Composite> composites, int depth)
    {
        var parts = reader.NextMessagePackType == MessagePackType.Array ? reader.ReadArrayHeader() - 1 : 0;
        Require(parts >= 0 && depth <= DeepestType);
        if (reader.NextMessagePackType == MessagePackType.Integer)
        {
            var reference = reader.ReadInt32();
            var names = new List<string>();
            while (names.Count < parts)
                names.Add(ReadName(ref reader));
            if (!composites.TryGetValue(reference, out var composite))
                composites[reference] = composite = new(KindOf(reference), "");
            return new(composite) { ItemNames = names };
        }

        var name = ReadName(ref reader);
        var arguments = new List<WireType>();
        while (arguments.Count < parts)
            arguments.Add(ReadType(ref reader, composites, depth + 1));
        Require(name != WireType.Open || arguments.Count == 2);
        return new(name, [.. arguments]);
    }

    private static CompositeKind KindOf(int reference) => (CompositeKind)(reference & (Kinds - 1));

    private static string ReadName(ref MessagePackReader reader) => reader.ReadString() ?? throw new MessagePackSerializationException();

    private static void Require(bool isWellFormed)
    {
        if (!isWellFormed)
            throw new MessagePackSerializationException();
    }

    private sealed class Numbering
    {
        private readonly Dictionary<Composite, int> _references = [];

        /// <summary>In the order in which they were first referred to.</summary>
        public List<Composite> Composites { get; } = [];

        public int ReferenceTo(Composite composite)
        {
            if (_references.TryAdd(composite, (Composites.Count * Kinds) + (int)composite.Kind))
                Composites.Add(composite);
            return _references[composite];
        }
    }
}
