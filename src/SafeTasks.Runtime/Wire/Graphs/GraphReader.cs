using System.Buffers.Binary;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>
/// Reads a value in which objects are shared. An object that is referred to before it is complete starts as a blank, and gets its
/// fields once they have all been read.
/// </summary>
/// <param name="startDepth">The depth of the context where the value starts.</param>
internal sealed partial class GraphReader(int startDepth)
{
    private readonly List<(object? Value, Cycles? Type)> _objects = [];
    private readonly Queue<(int Index, string? Origin)> _deferred = new();
    private string? _origin;
    private int _blanks;

    /// <summary>Whether what is being read may lead to an object that still lacks its members.</summary>
    public bool HasBlanks => _blanks > 0;

    public WaitingWork Waiting { get; } = new();

    /// <summary>The nodes under each JSON or XML root that has been read, so that a tree is walked once for all its nodes.</summary>
    public Dictionary<object, IReadOnlyList<object>> TreeNodes => field ??= new(ReferenceEqualityComparer.Instance);

    /// <summary>A quick test that is true of every graph, whose mark follows an array header of one, three or five bytes.</summary>
    public static bool MayStartGraph(ReadOnlySpan<byte> bytes) =>
        bytes is [_, MessagePackCode.Ext8, ..] or [MessagePackCode.Array16 or MessagePackCode.Array32, ..];

    public static bool IsAtReference(WireReader reader) =>
        reader.TryReadExtension(Extension.Reference, out _)
        || reader.TryReadExtension(Extension.Deferred, out _)
        || reader.TryReadMark(Extension.Shared, out _, out _);

    public T Read<T>(ref WireReader reader, Formatter<T> formatter, Cycles? type, ReadContext context)
    {
        if (context.Upgrade is { } upgrade)
            return ReadUpgraded(ref reader, upgrade, formatter, type, context);
        if (reader.TryReadExtension(Extension.Reference, out var number))
            return Find<T>(NumberOf(number), context);

        var index = _objects.Count;
        _objects.Add((null, type));
        if (reader.TryReadExtension(Extension.Deferred, out _))
        {
            _deferred.Enqueue((index, OriginIn(context)));
            return (T)Find(index, context);
        }

        context.Require(reader.TryReadMark(Extension.Shared, out _, out var values) && values == 1 && !IsAtReference(reader));
        return (T)Complete(index, formatter.Read(ref reader, context), context);
    }

    /// <summary>Reads the objects that follow the value.</summary>
    public void ReadDeferred(ref WireReader reader, int count, ReadContext context)
    {
        var member = context.Member;
        ReadPostponed(context);
        for (var i = 0; i < count; i++)
        {
            context.Require(_deferred.TryDequeue(out var next) && !IsAtReference(reader));
            Complete(next.Index, Resume(next.Index, next.Origin, context).Read(ref reader, context), context);
        }

        context.Member = member;
        context.Require(_deferred.Count == 0);
    }

    public static int NumberOf(ReadOnlySpan<byte> bytes) => bytes.Length switch
    {
        sizeof(byte) => bytes[0],
        sizeof(ushort) => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        sizeof(int) => BinaryPrimitives.ReadInt32LittleEndian(bytes),
        _ => -1,
    };

    private string? OriginIn(ReadContext context) => _origin ?? context.OutermostMember(startDepth);

    /// <summary>Moves the path to an object that was set aside, and gives what reads it.</summary>
    private Cycles Resume(int index, string? origin, ReadContext context)
    {
        var type = _objects[index].Type!;
        _origin = origin;
        context.Member = type.PathFrom(origin);
        return type;
    }

    // The shape can be the same and the type not: a collection's real item type may be known only by a name that has changed.
    private T Find<T>(int index, ReadContext context) => Find(index, context) is T known ? known : throw context.Refuse(
        "it was one object with another member, and the two no longer have one type. Give them the same type again, under its old name.");

    private object Find(int index, ReadContext context)
    {
        context.Require((uint)index < (uint)_objects.Count);
        var (value, type) = _objects[index];
        if (value is not null)
            return value;

        var blank = type?.MakeBlank() ?? throw context.Corrupt();
        _objects[index] = (blank, type);
        _blanks++;
        return blank;
    }

    private object Complete(int index, object? read, ReadContext context)
    {
        var (blank, type) = _objects[index];
        context.Require(read is not null);
        if (blank is null)
        {
            _objects[index] = (read, type);
            return read!;
        }

        context.Require(read!.GetType() == blank.GetType());
        type!.Fill(blank, read);
        Waiting.Redirect(read, blank);
        if (--_blanks == 0)
            Waiting.Run(context);
        return blank;
    }
}
