using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>A model in the style of an entity, with settable properties, money and an id.</summary>
[MessagePackObject]
public class Basket
{
    [Key(0)]
    public Guid Id { get; set; }

    [Key(1)]
    public string Owner { get; set; } = "";

    [Key(2)]
    public List<BasketLine> Lines { get; set; } = [];

    public static Basket Sample(Random random) => new()
    {
        Id = new Guid(random.GetItems<byte>([1, 20, 200], 16)),
        Owner = $"user-{random.Next()}",
        Lines = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => BasketLine.Sample(random))],
    };
}

[MessagePackObject]
public class BasketLine
{
    [Key(0)]
    public int Product { get; set; }

    [Key(1)]
    public decimal Price { get; set; }

    public static BasketLine Sample(Random random) => new() { Product = random.Next(), Price = random.Next(10_000) / 100m };
}

public static partial class Tasks
{
    [DistributedTask]
    public static partial Basket KeepBasket(Basket basket) => basket;
}
