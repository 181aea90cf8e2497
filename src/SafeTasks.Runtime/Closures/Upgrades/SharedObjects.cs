using MessagePack;
using SafeTasks.Serialization.Graphs;
using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>An object that stored captures use in several places, or have set aside.</summary>
/// <param name="type">What it was written as.</param>
internal sealed class SharedObject(WireType type)
{
    public WireType Type => type;

    /// <summary>Where its bytes are, or -1 if they never come.</summary>
    public int Start { get; set; } = -1;
}

/// <summary>Finds which object each mark in stored captures stands for. Their numbers hold only in the order of writing.</summary>
internal sealed class SharedObjects : ShapeWalker
{
    private readonly Dictionary<long, (SharedObject Object, bool IsHome, long End)> _uses = [];
    private readonly Succession _succession;
    private List<SharedObject>? _numbered;
    private long _start;

    public SharedObjects(ReadOnlyMemory<byte> captures, Succession succession)
    {
        _succession = succession;
        var reader = new MessagePackReader(captures);
        Visit(ref reader, new WireType(succession.Stored.Root));
    }

    /// <summary>Steps over a use of a shared object, if one comes next.</summary>
    public bool TryRead(ref MessagePackReader reader, out SharedObject found, out bool isHome)
    {
        var isUse = _uses.TryGetValue(reader.Consumed, out var use);
        (found, isHome, var end) = use;
        if (isUse)
            reader.ReadRaw(end - reader.Consumed);
        return isUse;
    }

    protected override void Visit(ref MessagePackReader reader, WireType type)
    {
        var start = _start = reader.Consumed;
        if (_numbered is null || !Enters(type) || type.Name is WireType.Nullable or WireType.Open)
        {
            base.Visit(ref reader, type);
        }
        else if (reader.TryReadExtension(Extension.Reference, out var number))
        {
            var known = _numbered.ElementAtOrDefault(GraphReader.NumberOf(number)) ?? throw new MessagePackSerializationException();
            _uses[start] = (known, IsHome: false, reader.Consumed);
        }
        else if (reader.TryReadWrapper(Extension.Shared, out _))
        {
            var shared = new SharedObject(type) { Start = (int)reader.Consumed };
            _numbered.Add(shared);
            base.Visit(ref reader, type);
            _uses[start] = (shared, IsHome: true, reader.Consumed);
        }
        else
        {
            base.Visit(ref reader, type);
        }
    }

    protected override bool Enters(WireType type) => type.Name != WireType.Custom;

    protected override IReadOnlyList<ShapeMember> MembersOf(Composite composite) => _succession.MembersOf(composite);

    protected override DeferredObject Defer(WireType type)
    {
        const int MarkLength = 3;
        var deferred = new SharedObject(type);
        _numbered!.Add(deferred);
        _uses[_start] = (deferred, IsHome: false, _start + MarkLength);
        return (ref reader) =>
        {
            deferred.Start = (int)reader.Consumed;
            Visit(ref reader, type);
        };
    }

    protected override void VisitGraph(ref MessagePackReader reader, WireType type, int values)
    {
        var outer = _numbered;
        _numbered = [];
        base.VisitGraph(ref reader, type, values);
        _numbered = outer;
    }
}
