using System.Collections.Immutable;
using MessagePack;
using MessagePack.Formatters;

namespace SafeTasks.Serialization.Tests;

/// <summary>Tasks that exist for their closures.</summary>
internal static partial class Tasks
{
    [DistributedTask("walk")] public static partial int Walk([Capture] Node? start) => 0;

    [DistributedTask("sum")] public static partial int Sum([Capture] IEnumerable<int> numbers) => 0;

    [DistributedTask("words")] public static partial int Words([Capture] IReadOnlyCollection<string> words) => 0;

    [DistributedTask("lookup")] public static partial int Lookup([Capture] IReadOnlyDictionary<string, Node> nodes) => 0;

    [DistributedTask("keys")] public static partial int Keys([Capture] IEnumerable<KeyValuePair<long, byte>> entries) => 0;

    [DistributedTask("ids")] public static partial int Ids([Capture] IReadOnlySet<long> ids) => 0;

    [DistributedTask("draw")] public static partial int Draw([Capture] ImmutableArray<IFigure> figures) => 0;

    [DistributedTask("grid")] public static partial int Grid([Capture] long[,] cells) => 0;

    [DistributedTask("link")] public static partial int Link([Capture] Uri address) => 0;

    [DistributedTask("heavy")] public static partial int Heavy([Capture] Bulky[] items) => 0;

    [DistributedTask("sparse")] public static partial int Sparse([Capture] Bulky?[] items) => 0;

    [DistributedTask("nest")] public static partial int Nest([Capture] Nesting nesting) => 0;

    [DistributedTask("cache")] public static partial int Cache([Capture] Cached cached) => 0;

    [DistributedTask("load")]
    public static int Load([Capture] string name, [Capture] byte[] payload, [Capture] Settings? settings = null) => 0;
}

internal class Node
{
    public string? Text { get; set; }

    public List<Node>? Children { get; set; }

    public Node? Next { get; set; }

    public static Node Chain(int length) => Enumerable.Range(1, length - 1).Aggregate(new Node(), (next, _) => new Node { Next = next });
}

internal sealed class Labelled<T> : Node;

[Union(0, typeof(Ring))]
internal interface IFigure;

internal record Ring(int Radius) : IFigure;

internal sealed record ThickRing(int Radius, int Width) : Ring(Radius);

internal sealed record Blob : IFigure;

internal sealed record Settings(int Retries, Broadcast<byte[]>? Table);

/// <summary>Large in memory, so that a header which announces many is expensive to believe.</summary>
internal record struct Bulky(Bulky[] Inner, System.Numerics.Matrix4x4 A, System.Numerics.Matrix4x4 B, System.Numerics.Matrix4x4 C);

internal sealed class Cached(int limit)
{
    public int Limit { get; } = Math.Abs(limit);

    [IgnoreMember]
    public Dictionary<int, int> Memo { get; } = [];

    [IgnoreMember]
    public Stream? Log { get; set; }

    [IgnoreMember]
    public Lazy<int> Answer { get; } = new(() => 42);
}

internal enum Flaw
{
    None,
    WritesNothing,
    WritesTwoValues,
    ReadsTooLittle,
    ThrowsOnWrite,
    ThrowsOnRead,
}

/// <summary>Written by a formatter that recurses with no limit of its own, and that has a flaw on request.</summary>
[MessagePackFormatter(typeof(NestingFormatter))]
internal sealed record Nesting(int Depth, Flaw Flaw = Flaw.None)
{
    public const string Secret = "hunter2";
}

internal sealed class NestingFormatter : IMessagePackFormatter<Nesting>
{
    public void Serialize(ref MessagePackWriter writer, Nesting value, MessagePackSerializerOptions options)
    {
        for (var level = 0; level < value.Depth; level++)
            writer.WriteArrayHeader(1);
        if (value.Flaw == Flaw.ThrowsOnWrite)
            throw new FormatException(Nesting.Secret);
        if (value.Flaw != Flaw.WritesNothing)
            writer.Write((int)value.Flaw);
        if (value.Flaw == Flaw.WritesTwoValues)
            writer.WriteNil();
    }

    public Nesting Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
    {
        if (reader.NextMessagePackType == MessagePackType.Array)
            return new(reader.ReadArrayHeader() + Deserialize(ref reader, options).Depth);

        return (Flaw)reader.NextCode switch
        {
            Flaw.None => new(reader.ReadInt32()),
            Flaw.ReadsTooLittle => new(0),
            _ => throw new FormatException(Nesting.Secret),
        };
    }
}
