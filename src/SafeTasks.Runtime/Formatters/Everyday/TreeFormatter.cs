using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Serialization.Everyday;

/// <summary>A whole JSON or XML tree, from its root.</summary>
internal abstract class TreeFormatter<TNode> : ContainerFormatter<TNode>
    where TNode : class
{
    public abstract TNode? ParentOf(TNode node);

    /// <summary>The root and all nodes under it, each before its children.</summary>
    public List<TNode> NodesOf(TNode root)
    {
        var nodes = new List<TNode>();
        var waiting = new Stack<TNode>([root]);
        while (waiting.TryPop(out var node))
        {
            nodes.Add(node);
            foreach (var child in ChildrenOf(node).Reverse())
                waiting.Push(child);
        }

        return nodes;
    }

    protected abstract IEnumerable<TNode> ChildrenOf(TNode node);
}

/// <summary>
/// <c>[root, the node's position in the tree]</c>. A node knows its parent, its path and the namespaces around it,
/// so it is only unchanged if its tree comes with it.
/// </summary>
internal sealed class NodeFormatter<TNode>(TreeFormatter<TNode> tree) : ClassFormatter<TNode>
    where TNode : class
{
    protected override void WriteContents(ref WireWriter writer, TNode value, WriteContext context)
    {
        var root = value;
        while (tree.ParentOf(root) is { } parent)
            root = parent;

        writer.WriteArrayHeader(2);
        tree.Write(ref writer, root, context);
        writer.Write(ReferenceEquals(root, value) ? 0 : PositionOf(value, root, context.Graph));
    }

    protected override TNode ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        var root = tree.Read(ref reader, context) ?? throw context.Corrupt();
        var position = reader.ReadInt32();
        if (position == 0)
            return root;

        var nodes = NodesOf(root, context.Graph);
        return (uint)position < (uint)nodes.Count ? (TNode)nodes[position] : throw context.Corrupt();
    }

    private int PositionOf(TNode node, TNode root, GraphWriter? graph)
    {
        if (graph is null)
            return tree.NodesOf(root).FindIndex(other => ReferenceEquals(other, node));

        var positions = graph.NodePositions ??= new(ReferenceEqualityComparer.Instance);
        if (!positions.ContainsKey(node))
        {
            foreach (var (position, other) in tree.NodesOf(root).Index())
                positions[other] = position;
        }

        return positions[node];
    }

    private IReadOnlyList<object> NodesOf(TNode root, GraphReader? graph)
    {
        if (graph is null)
            return tree.NodesOf(root);

        return graph.TreeNodes.TryGetValue(root, out var known) ? known : graph.TreeNodes[root] = tree.NodesOf(root);
    }
}
