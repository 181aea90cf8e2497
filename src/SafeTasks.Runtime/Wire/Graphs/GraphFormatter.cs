using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>The bounds within which an object arrives as one: a closure, a broadcast or a row.</summary>
internal sealed class GraphFormatter<T>(Formatter<T> inner) : WireFormatter<T>
{
    public Formatter<T> Inner => inner;

    public override void Write(ref WireWriter writer, T value, WriteContext context)
    {
        var outer = context.Graph;
        var graph = context.StartGraph();
        graph.Write(ref writer, inner, value, context);
        context.EndGraph(graph, outer);
    }

    public override T Read(ref WireReader reader, ReadContext context) =>
        context.Graph is null && !GraphReader.MayStartGraph(reader.Rest)
            ? inner.Read(ref reader, context)
            : ReadGraph(ref reader, context);

    private T ReadGraph(ref WireReader reader, ReadContext context)
    {
        var outer = context.Graph;
        var graph = context.Graph = reader.TryReadMark(Extension.Graph, out _, out var values) ? new GraphReader(context.Depth) : null;
        context.HasSharedObjects |= graph is not null;
        var value = inner.Read(ref reader, context);
        graph?.ReadDeferred(ref reader, values - 1, context);
        context.Graph = outer;
        return value;
    }
}
