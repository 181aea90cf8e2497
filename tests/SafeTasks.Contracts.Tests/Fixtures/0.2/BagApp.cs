#pragma warning disable SAFE206, SAFE208, SAFE209, SAFE210
using System.Text.Json.Serialization;
using Bags;

public sealed class Named
{
    public object? Gate { get; set; }

    public int Count { get; set; }
}

public sealed class Quiet
{
    [JsonIgnore] private Part? _part;

    public int Count { get; set; }

    public bool HasPart => _part is not null;

    public void Fill() => _part = new(1);

    private sealed record Part(int Size);
}

public static partial class Test
{
    [DistributedTask]
    public static partial string Show([Capture] Entity entity, [Capture] Named named, [Capture] Quiet quiet) =>
        $"{entity.Id} {entity.Tag is null} {entity.Properties.ContainsKey("a")} {entity.Properties.Comparer.Equals("a", "A")} "
        + $"{entity.Reply?.Status} {entity.Raw is null} {named.Count} {named.Gate} {quiet.Count} {quiet.HasPart}";

    public static ITaskClosure Run() => new ShowClosure(
        new() { Id = 7, Properties = new(StringComparer.OrdinalIgnoreCase), Reply = new(200, null), Raw = 1 },
        new() { Count = 8, Gate = new() },
        new() { Count = 9 });

    public static string Answer(ITaskClosure closure) => (ShowClosure)closure is var (entity, named, quiet) ? Show(entity, named, quiet) : "";
}
