using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>
/// Bytes of another build, brought into this one's layout. Members may have moved or gone, so no shared object stands among them:
/// each use of one is a reference, and the object is read for whichever comes first.
/// </summary>
internal interface IUpgrade
{
    ISharedUse UseOf(int reference);
}

/// <summary>One place where a shared object is used.</summary>
internal interface ISharedUse
{
    /// <summary>The same for all uses of one object.</summary>
    object Identity { get; }

    /// <summary>Whether the writer put the object itself here.</summary>
    bool IsHome { get; }

    /// <summary>The object, laid out for the type of this place.</summary>
    ReadOnlyMemory<byte> Upgrade();
}

internal sealed partial class GraphReader
{
    private Queue<(int Index, ISharedUse Use, string? Origin)>? _postponed;

    private Dictionary<object, int> Indexes => field ??= new(ReferenceEqualityComparer.Instance);

    private T ReadUpgraded<T>(ref WireReader reader, IUpgrade upgrade, Formatter<T> formatter, Cycles? type, ReadContext context)
    {
        context.Require(reader.TryReadExtension(Extension.Reference, out var reference));
        var use = upgrade.UseOf(NumberOf(reference));
        if (!Indexes.TryGetValue(use.Identity, out var index))
        {
            Indexes[use.Identity] = index = _objects.Count;
            _objects.Add((null, type));

            // Every cycle has a use away from home. Waiting there keeps a collection from being needed while it is read.
            if (type is not null && !use.IsHome)
            {
                (_postponed ??= new()).Enqueue((index, use, OriginIn(context)));
            }
            else
            {
                var own = ReaderOf(use, context);
                Complete(index, formatter.Read(ref own, context), context);
            }
        }

        return Find<T>(index, context);
    }

    private void ReadPostponed(ReadContext context)
    {
        while (_postponed is not null && _postponed.TryDequeue(out var next))
        {
            var type = Resume(next.Index, next.Origin, context);
            var own = ReaderOf(next.Use, context);
            Complete(next.Index, type.Read(ref own, context), context);
        }
    }

    private static WireReader ReaderOf(ISharedUse use, ReadContext context)
    {
        var reader = new WireReader(use.Upgrade(), context);
        context.Require(!IsAtReference(reader));
        return reader;
    }
}
