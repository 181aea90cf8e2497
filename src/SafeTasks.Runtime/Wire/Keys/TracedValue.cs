using System.Reflection;

namespace SafeTasks.Serialization.Keys;

/// <summary>What a variable of a key's code may hold: the objects at some paths, and the methods of a delegate or an iterator.</summary>
internal sealed class TracedValue
{
    // These end the trace of code that goes round and round through the same members.
    private const int MostPaths = 32, LongestPath = 8;

    public HashSet<MemberPath> Paths { get; } = [];

    public HashSet<MethodBase> Methods { get; } = [];

    public bool MayBeSelf => Paths.Contains(MemberPath.Self);

    public static TracedValue Of(IEnumerable<MemberPath> paths)
    {
        var value = new TracedValue();
        value.Paths.UnionWith(paths.Where(path => path.Length <= LongestPath).Take(MostPaths));
        return value;
    }

    public static TracedValue AnyOf(params IEnumerable<TracedValue> values)
    {
        var union = new TracedValue();
        foreach (var value in values)
            union.Add(value);
        return union;
    }

    public TracedValue Items() => Of(Paths.Select(path => path.Items));

    public TracedValue Field(FieldInfo field) => Of(Paths.Select(path => new MemberPath(path, field)));

    public void Add(TracedValue other)
    {
        Paths.UnionWith(other.Paths);
        Methods.UnionWith(other.Methods);
    }
}
