using MessagePack;
using SafeTasks;

namespace Released;

public enum Size
{
    Small,
    Large,
}

[Union(0, typeof(Percent))]
public interface IDiscount;

public sealed record Percent(int Off) : IDiscount;

public sealed record Order(string Customer, Size Size, List<decimal> Prices, DateOnly? Due);

[Shippable]
public sealed class Till
{
    private readonly Dictionary<string, int> _coins = [];

    public int Coins => _coins.Values.Sum();

    public void Add(string coin, int count) => _coins[coin] = count;
}

/// <summary>A task of every shape, since each calls its own part of the runtime.</summary>
public static partial class Shop
{
    [DistributedTask]
    public static partial bool IsLarge(Order order) => order.Size == Size.Large;

    [DistributedTask]
    public static partial async ValueTask<Order> Discount(Order order, [Capture] IDiscount discount)
    {
        await Task.Yield();
        return order with { Prices = [.. order.Prices.Select(price => price * (100 - ((Percent)discount).Off) / 100)] };
    }

    [DistributedTask]
    public static partial IEnumerable<(string, decimal)> Items(Order order, [Capture] Broadcast<Dictionary<string, string>> names) =>
        order.Prices.Select(price => (names.Value[order.Customer], price));

    [DistributedTask]
    public static partial decimal Add(decimal a, decimal b) => a + b;

    [DistributedTask]
    public static partial IEnumerable<decimal> Totals([Partition] IEnumerable<Order> orders) => [orders.Sum(order => order.Prices.Sum())];

    [DistributedTask]
    public static partial void CountRow(Order order, TaskContext context) => context.Counters.Add("rows");

    [DistributedTask]
    public static partial async Task CountPartition([Partition] IAsyncEnumerable<Order> orders, TaskContext context) =>
        context.Counters.Add("rows", await orders.CountAsync());

    [DistributedTask]
    public static partial int Count([Capture] Till till, [Resource(nameof(Float), Scope = ResourceScope.Worker)] int[] start) =>
        start[0] + till.Coins;

    [DistributedTask]
    public static partial void Announce([Capture] Order order) => Console.WriteLine($"{order.Customer} {order.Due?.Year}");

    private static int[] Float([Capture] int opening) => [opening];
}
