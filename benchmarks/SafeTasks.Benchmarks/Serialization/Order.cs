using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

public enum OrderStatus
{
    Placed,
    Paid,
    Shipped,
}

/// <summary>A record with nested records, nullables, an enum, lists and text in several scripts.</summary>
[MessagePackObject]
public sealed record Order(
    [property: Key(0)] long Id,
    [property: Key(1)] OrderStatus Status,
    [property: Key(2)] Address ShipTo,
    [property: Key(3)] int? Discount,
    [property: Key(4)] DateTime? PaidAt,
    [property: Key(5)] List<OrderLine> Lines,
    [property: Key(6)] List<string> Tags)
{
    private static readonly string[] Cities = ["Zürich", "São Paulo", "東京都千代田区", "Санкт-Петербург", "Leeds", "Kraków"];
    private static readonly string[] Labels = ["gift", "fragile", "überweisung", "express 🚚"];

    public static Order Sample(Random random) => new(
        random.NextInt64() >> random.Next(48),
        (OrderStatus)random.Next(3),
        new Address($"{random.Next(200)} Market Street", Cities[random.Next(Cities.Length)], random.Next(100_000)),
        random.Next(3) == 0 ? null : -random.Next(500),
        random.Next(3) == 0 ? null : DateTime.UnixEpoch.AddTicks(random.NextInt64(20_000 * TimeSpan.TicksPerDay)),
        [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => OrderLine.Sample(random))],
        [.. random.GetItems(Labels, random.Next(3))]);
}

[MessagePackObject]
public sealed record Address([property: Key(0)] string Street, [property: Key(1)] string City, [property: Key(2)] int PostCode);

[MessagePackObject]
public sealed record OrderLine([property: Key(0)] string Sku, [property: Key(1)] int Quantity, [property: Key(2)] double Price)
{
    public static OrderLine Sample(Random random) => new($"SKU-{random.Next(100_000)}", random.Next(300), random.Next(10_000) / 100.0);
}

[MessagePackObject]
public sealed record NotifyArguments([property: Key(0)] Guid Id, [property: Key(1)] Order Order, [property: Key(2)] bool IsUrgent);

public static partial class Tasks
{
    [DistributedTask]
    public static partial bool Notify([Capture] Guid id, [Capture] Order order, [Capture] bool isUrgent) =>
        isUrgent && id != Guid.Empty && order.Lines.Count > 0;

    [DistributedTask]
    public static partial Order KeepOrder(Order order) => order;
}
