using static System.FormattableString;

namespace SalesReport;

internal static class MadeUpSales
{
    private const int Sales = 300_000;
    private const int Customers = 3900;
    private const int Products = 500;

    /// <summary>Writes sales.csv, in which every 25,000th row has no price, and products.csv.</summary>
    public static void WriteTo(string folder)
    {
        var random = new Random(1);
        var products = Enumerable.Range(0, Products).Select(product => Invariant($"P{product},{random.Next(100, 900) / 100m}"));
        File.WriteAllLines(Path.Join(folder, "products.csv"), products.Prepend("SKU,Cost"));
        File.WriteAllLines(
            Path.Join(folder, "sales.csv"), Enumerable.Range(1, Sales).Select(Sale).Prepend("Sold on,Customer,SKU,Quantity,Price,Note"));

        string Sale(int row)
        {
            var day = new DateOnly(2026, 1, 1).AddDays(row / 1000);
            var price = row % 25_000 == 0 ? "n/a" : Invariant($"{random.Next(900, 2000) / 100m}");
            var note = row % 50 == 0 ? "\"gift, wrapped\"" : "";
            return Invariant($"{day:O},{random.Next(Customers)},P{random.Next(Products)},{random.Next(1, 10)},{price},{note}");
        }
    }
}
