using SafeTasks;

namespace SalesReport;

internal static partial class Report
{
    public static async Task WriteAsync(SafeTaskEngine engine, string folder, FailedRows failed)
    {
        var products = await engine.ReadCsv<Product>(Path.Join(folder, "products.csv")).CollectAsync();
        var costs = Broadcast.Of(products.ToDictionary(product => product.Sku, product => product.Cost));
        await engine.ReadCsv<Sale>(Path.Join(folder, "sales.csv"))
            .SkipFailedRows<FormatException>(failed)
            .Map(costs, (sale, costs) => (sale.Customer, sale.Quantity * (sale.Price - costs.Value[sale.Sku])))
            .ReduceByKey((a, b) => a + b)
            .Map(new LocateClosure())
            .ReduceByKey((a, b) => a + b)
            .Map(total => new RegionMargin(total.Key, total.Value))
            .WriteCsvAsync(Path.Join(folder, "report"), overwrite: true);
    }

    [DistributedTask(Concurrency = 16, RowAttempts = 3)]
    private static async Task<(string, decimal)> Locate(
        (int Customer, decimal Margin) total, [Resource(nameof(Connect))] CustomerService service, CancellationToken token) =>
        (await service.FindRegionAsync(total.Customer, token), total.Margin);

    private static CustomerService Connect() => new();
}
