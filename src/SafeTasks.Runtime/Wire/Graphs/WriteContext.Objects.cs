using System.Runtime.CompilerServices;
using MessagePack;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.CompilerServices;

public sealed partial class WriteContext
{
    private GraphWriter? _idleGraphs;

    /// <summary>Null while nothing in the value can be reached twice.</summary>
    internal GraphWriter? Graph { get; private set; }

    /// <summary>The lowest format whose readers would not take these bytes for damage.</summary>
    internal int Format { get; private set; } = 1;

    /// <summary>The highest format that the bytes may need.</summary>
    internal int MaxFormat { get; set; } = int.MaxValue;

    /// <summary>The static instance whose state is being written. Inside that, other static instances are only named.</summary>
    internal object? UnfoldedInstance { get; set; }

    /// <summary>Writes a reference in place of an object that was written before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryWriteReference(ref WireWriter writer, object value, Type declaredType) =>
        Graph is { } graph && graph.TryRefer(ref writer, value, declaredType, cycles: null, this);

    /// <summary>Lets an object prepare its members, once however often it is written.</summary>
    public void BeforeWriting<T>(ref T value)
        where T : IMessagePackSerializationCallbackReceiver
    {
        if (typeof(T).IsValueType || Graph is not { IsFirstPass: false })
            value.OnBeforeSerialize();
    }

    /// <summary>The same through a callback that the object has for another serializer.</summary>
    public void BeforeWriting(object value, Action<object> callback)
    {
        if (Graph is not { IsFirstPass: false })
            callback(value);
    }

    /// <summary>The refusal for a value of a type of which only the static instances ship.</summary>
    public SafeTaskSerializationException NoStaticInstance(Type declaredType) => Refuse(
        $"it is not one of the static instances of {NameOf(declaredType)}, and only those can ship. "
        + "Use one, or give the type a formatter.");

    /// <summary>The refusal for an object whose hash code the reader could not compute again.</summary>
    public SafeTaskSerializationException StaleHashCode(string member) => At(member).Refuse(
        "it holds a hash code that the constructor does not come to from the other members, so a worker cannot compute its own. "
        + "Compute it on first use, or give the type a formatter.");

    /// <summary>Notes that the value being written is <paramref name="what"/>, which earlier formats cannot hold.</summary>
    internal void NeedFormat(int format, string what)
    {
        if (format > MaxFormat)
        {
            throw Refuse($"format {MaxFormat} cannot hold {what}. "
                + $"Once every worker reads format {format}, raise SafeTaskSerializerOptions.MaxFormat.");
        }

        Format = Math.Max(Format, format);
    }

    internal GraphWriter StartGraph()
    {
        var graph = _idleGraphs ?? new GraphWriter();
        _idleGraphs = graph.NextIdle;
        return Graph = graph;
    }

    /// <summary>A writer that threw never gets here, so only clean ones are used again.</summary>
    internal void EndGraph(GraphWriter graph, GraphWriter? outer)
    {
        graph.NextIdle = _idleGraphs;
        _idleGraphs = graph;
        Graph = outer;
    }

    private void ForgetObjects()
    {
        Graph = null;
        UnfoldedInstance = null;
        Format = 1;
        MaxFormat = int.MaxValue;
    }
}
