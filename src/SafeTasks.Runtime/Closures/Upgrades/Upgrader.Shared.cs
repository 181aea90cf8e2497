using System.Buffers.Binary;
using MessagePack;
using SafeTasks.Serialization.Collections;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

internal sealed partial class Upgrader
{
    private readonly List<Use> _uses = [];

    public ISharedUse UseOf(int reference) => (uint)reference < (uint)_uses.Count ? _uses[reference] : throw context.Corrupt();

    private static bool AreSame(WireType a, WireType b) => a.Name == b.Name && a.Composite == b.Composite && HaveSameItems(a, b);

    private static bool HaveSameItems(WireType a, WireType b) =>
        a.Arguments.Count == b.Arguments.Count && a.Arguments.Zip(b.Arguments, AreSame).All(same => same);

    private void WriteUse(ref MessagePackWriter writer, Use use)
    {
        Span<byte> reference = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(reference, _uses.Count);
        writer.WriteExtension(Extension.Reference, reference);
        _uses.Add(use);
    }

    /// <summary>The object was written as the type of its home, and is now read as that of the use which has come first.</summary>
    private void CopyShared(ref MessagePackReader reader, ref MessagePackWriter writer, WireType home, WireType stored, WireType now)
    {
        var isByteArray = reader.NextMessagePackType == MessagePackType.Binary && stored.Name is WireType.Array or "Bytes";
        if (home.Composite is not null && stored.Composite is not null)
            stored = home;
        else if (!isByteArray && stored.Arguments.Count > 0 && Widening.UsualClassOf(home.Name) != Widening.UsualClassOf(stored.Name))
            NameClass(ref reader, ref writer, Widening.UsualClassOf(home.Name), now);

        if (isByteArray || HaveSameItems(home, stored))
            CopyValue(ref reader, ref writer, stored, now);
        else
            CopyCovariant(ref reader, ref writer, home, stored, now);
    }

    // A collection's class goes without saying where it is the usual one, and a list or an array expects no word of it.
    private static void NameClass(ref MessagePackReader reader, ref MessagePackWriter writer, string usualAtHome, WireType now)
    {
        var items = reader.CreatePeekReader();
        var isNamed = items.TryReadMark(Extension.CollectionHeader, out _);
        if (now.Name is WireType.Array or nameof(CollectionCode.List) or nameof(CollectionCode.ImmutableArray))
        {
            reader = items;
        }
        else if (!isNamed && Enum.TryParse<CollectionCode>(usualAtHome, out var code))
        {
            writer.WriteArrayHeader(2);
            writer.WriteExtension(Extension.CollectionHeader, [(byte)code]);
        }
    }

    private sealed class Use(Upgrader upgrader, SharedObject shared, bool isHome, WireType stored, WireType now) : ISharedUse
    {
        public object Identity => shared;

        public bool IsHome => isHome;

        public ReadOnlyMemory<byte> Upgrade() => upgrader.Upgrade(
            shared.Start >= 0 ? shared.Start : throw new MessagePackSerializationException(),
            (ref reader, ref writer) => upgrader.CopyShared(ref reader, ref writer, shared.Type, stored, now));
    }
}
