using System.Globalization;
using System.Text;

namespace SafeTasks;

/// <summary>A closure, a capture or a member, and the bytes that it takes. The items of a collection are summed member by member.</summary>
public sealed class ClosurePart
{
    private readonly List<ClosurePart> _members = [];

    internal ClosurePart(string name) => Name = name;

    /// <summary>The task's id at the root, and below it the name of the capture or member.</summary>
    public string Name { get; }

    /// <summary>The encoded size, members included. At the root, the size of the whole message.</summary>
    public long Bytes { get; internal set; }

    /// <summary>Whether this is a broadcast, which an engine sends to each worker once.</summary>
    public bool IsBroadcast { get; internal set; }

    /// <summary>The captures or members inside this part.</summary>
    public IReadOnlyList<ClosurePart> Members => _members;

    /// <summary>The tree, one part to a line.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        Append(text, depth: 0);
        return text.ToString().TrimEnd();
    }

    internal ClosurePart Member(string name)
    {
        foreach (var member in _members)
        {
            if (member.Name == name)
                return member;
        }

        _members.Add(new ClosurePart(name));
        return _members[^1];
    }

    private void Append(StringBuilder text, int depth)
    {
        text.Append(' ', 2 * depth).Append(CultureInfo.InvariantCulture, $"{Name}: {Bytes:N0} {(Bytes == 1 ? "byte" : "bytes")}");
        text.AppendLine(IsBroadcast ? " (broadcast)" : "");
        foreach (var member in _members)
            member.Append(text, depth + 1);
    }
}
