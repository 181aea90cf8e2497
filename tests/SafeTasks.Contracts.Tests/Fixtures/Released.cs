namespace Shop;

public enum Urgency : byte { Normal, High = 5 }

[Union(0, typeof(Card)), Union(2, typeof(Voucher))]
public interface IPayment;

public record Card(string Last4) : IPayment;

public class Voucher : IPayment
{
    [Key("voucher code")]
    public string? Code { get; set; }
}

public record Order(Guid Id, IReadOnlyList<(string Sku, int Count)> Lines, IPayment? Payment)
{
    public Urgency Urgency { get; init; } = Urgency.Normal;
}

public static partial class Jobs
{
    [DistributedTask]
    public static void Send([Resource(nameof(Open))] Stream outbox, [Capture] Order order, [Capture] string language = "en") { }

    [DistributedTask("prices/convert v2")]
    public static decimal Convert(decimal price, [Capture] Broadcast<Dictionary<string, decimal?>> rates) => price;

    [DistributedTask]
    public static void CleanUp() { }

    private static Stream Open([Capture] string path) => Stream.Null;
}
