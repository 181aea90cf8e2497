using System.Buffers.Binary;
using MessagePack;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

// Members with different item types can share a collection, as a List<Circle> is also an IEnumerable<Shape>. Its items lie as the
// member at its home declares them. If another is now read first, each item's class has to be named as that one names it.
internal sealed partial class Upgrader
{
    private void CopyCovariant(ref MessagePackReader reader, ref MessagePackWriter writer, WireType home, WireType stored, WireType now)
    {
        if (home.Arguments is not [var homeItem] || stored.Arguments is not [var storedItem] || !Layout.IsAtContainer(reader))
            throw OtherItemType();

        var start = reader.Consumed;
        for (var lengths = Layout.IsGrid(home) ? reader.ReadArrayHeader() - 1 : 0; lengths > 0; lengths--)
            reader.SkipValue();
        reader.TryReadMark(Extension.CollectionHeader, out _);
        CopySince(start, reader, ref writer);
        if (_shared.TryRead(ref reader, out var inner, out var isHome))
        {
            const Extension Wrapper = Extension.CollectionHeader;
            WriteUse(ref writer, new(this, inner, isHome, Layout.Inside(Wrapper, stored), Layout.Inside(Wrapper, now)));
            return;
        }

        // A list holds exactly its declared items, and expects no word of them.
        if (KeyOfItems(ref reader, homeItem, storedItem) is { } key && now.Name != "List")
        {
            Span<byte> payload = stackalloc byte[sizeof(int)];
            BinaryPrimitives.WriteInt32LittleEndian(payload, key);
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.ItemType, payload);
        }

        var count = reader.ReadArrayHeader();
        for (writer.WriteArrayHeader(count); count > 0; count--)
            CopyCovariantItem(ref reader, ref writer, homeItem, storedItem, now.Arguments[0]);
    }

    /// <summary>What <paramref name="stored"/> calls the collection's real item type, or null if it is that type.</summary>
    private int? KeyOfItems(ref MessagePackReader reader, WireType home, WireType stored)
    {
        var real = home;
        if (Layout.TryEnterItemType(ref reader, out var key))
        {
            // Only a declared case has a key that holds in its own union alone. Any other is a hash of the name.
            if (CasesOf(home.Exact).FirstOrDefault(@case => @case.Key == key) is not { Name: "" } declared)
                return key;
            real = declared.Type!;
        }

        return RouteTo(real.Exact, stored) switch
        {
            [] => null,
            [var (_, only)] => (int)only.Key,
            _ => throw OtherItemType(),
        };
    }

    private void CopyCovariantItem(ref MessagePackReader reader, ref MessagePackWriter writer, WireType home, WireType stored, WireType now)
    {
        // A string has the same bytes behind object, but only there can it be shared.
        var isText = home.Exact.Name == WireType.Object && stored.Name == nameof(String);
        if (isText && _shared.TryRead(ref reader, out var shared, out _))
        {
            var text = ReaderAt(shared.Start);
            Copy(ref text, ref writer, stored, now);
            return;
        }

        if (isText || reader.IsNil)
        {
            Copy(ref reader, ref writer, stored, now);
            return;
        }

        while ((home = Layout.TryEnterSubtype(ref reader, home) ? home.Subtypes : home.Exact).Composite is { Kind: CompositeKind.Union })
            home = Layout.ReadCase(ref reader, CasesOf(home)).Type!;

        foreach (var (isSubtype, @case) in RouteTo(home, stored))
        {
            if (isSubtype)
            {
                writer.WriteArrayHeader(2);
                writer.WriteExtension(Extension.Subtype, []);
            }

            writer.WriteArrayHeader(2);
            writer.Write(@case.Key);
            now = succession.SuccessorOf(@case, (isSubtype ? now.Subtypes : now.Exact).Composite!);
        }

        Copy(ref reader, ref writer, home, now.Exact);
    }

    /// <summary>The cases by which a declared type names a class. Two classes may have one shape, and then neither is sure.</summary>
    private Step[] RouteTo(WireType exact, WireType declared)
    {
        var (open, seen) = (new Queue<(WireType, Step[])>([(declared, [])]), new HashSet<ShapeMember>());
        List<Step[]> found = [];
        while (open.TryDequeue(out var next))
        {
            var (type, route) = next;
            if (exact.Composite is not null && type.Exact.Composite == exact.Composite)
                found.Add(route);
            foreach (var isSubtype in (bool[])[false, true])
            {
                foreach (var @case in CasesOf(isSubtype ? type.Subtypes : type.Exact).Where(seen.Add))
                    open.Enqueue((@case.Type!, [.. route, new(isSubtype, @case)]));
            }
        }

        // A found subtype may be listed under each of its bases, and has its full name there.
        var classes = found.DistinctBy(route => route is [.., { Case.Name: not "" and var name }] ? name : (object)route).ToList();
        return classes is [var only] ? only : throw OtherItemType();
    }

    private IReadOnlyList<ShapeMember> CasesOf(WireType type) =>
        type.Composite is { Kind: CompositeKind.Union } union ? succession.MembersOf(union) : [];

    private SafeTaskSerializationException OtherItemType() => context.Refuse(
        "it shares a collection with a member of another item type, which has moved behind it or is gone. "
        + "Put that member back in its place.");

    private readonly record struct Step(bool IsSubtype, ShapeMember Case);
}
