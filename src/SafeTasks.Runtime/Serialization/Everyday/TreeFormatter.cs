using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Collections;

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
        writer.Write(ReferenceEquals(root, value) ? 0 : tree.NodesOf(root).FindIndex(node => ReferenceEquals(node, value)));
    }

    protected override TNode ReadContents(ref WireReader reader, ReadContext context)
    {
        reader.ReadArrayOf(2);
        var root = tree.Read(ref reader, context) ?? throw context.Corrupt();
        var position = reader.ReadInt32();
        return position == 0 ? root : tree.NodesOf(root).ElementAtOrDefault(position) ?? throw context.Corrupt();
    }
}
