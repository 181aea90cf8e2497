using System.Collections.Concurrent;
using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using SalesReport;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>The SalesReport sample, against the same job in plain .NET with as many calls in flight and the same waits.</summary>
internal static class BatchJob
{
    private const int CallsForEachCore = 16;

    private static readonly CsvConfiguration Dialect = new(CultureInfo.InvariantCulture)
    {
        PrepareHeaderForMatch = column => column.Header.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant(),
        ReadingExceptionOccurred = _ => false,
    };

    [Benchmark]
    public static async IAsyncEnumerable<Figure> SalesByRegion(Timing timing)
    {
        await using var engine = new LocalEngine();
        var folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            MadeUpSales.WriteTo(folder);
            var ours = Work.Async(() => Report.WriteAsync(engine, folder, new FailedRows(max: 100)));
            var ratio = await timing.RatioAsync(ours, Work.Async(() => PlainAsync(folder)));
            var written = await engine.ReadCsv<RegionMargin>(Path.Join(folder, "report")).CollectAsync();
            if (!written.ToHashSet().SetEquals(Read<RegionMargin>(Path.Join(folder, "plain.csv"))))
                throw new InvalidOperationException("The reports differ.");

            const string Job = "A batch job: 300,000 CSV rows, and 3,900 calls of 20 ms of which 1% fail once";
            yield return Figure.Ratio(Job, "CsvHelper with `Parallel.ForEachAsync`", ratio, target: 1);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static async Task PlainAsync(string folder)
    {
        var costs = Read<Product>(Path.Join(folder, "products.csv")).ToDictionary(product => product.Sku, product => product.Cost);
        var customers = Read<Sale>(Path.Join(folder, "sales.csv"))
            .AggregateBy(sale => sale.Customer, 0m, (total, sale) => total + (sale.Quantity * (sale.Price - costs[sale.Sku])));
        var service = new CustomerService();
        var regions = new ConcurrentDictionary<string, decimal>();
        var options = new ParallelOptions { MaxDegreeOfParallelism = CallsForEachCore * Environment.ProcessorCount };
        await Parallel.ForEachAsync(customers, options, async (customer, token) =>
            regions.AddOrUpdate(await FindAsync(service, customer.Key, token), customer.Value, (_, total) => total + customer.Value));

        await using var csv = new CsvWriter(File.CreateText(Path.Join(folder, "plain.csv")), Dialect);
        await csv.WriteRecordsAsync(regions.Select(region => new RegionMargin(region.Key, region.Value)));
    }

    private static async Task<string> FindAsync(CustomerService service, int customer, CancellationToken token)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await service.FindRegionAsync(customer, token);
            }
            catch (HttpRequestException) when (attempt < 3)
            {
                await Task.Delay(100 << (attempt - 1), token);
            }
        }
    }

    private static IEnumerable<T> Read<T>(string path)
    {
        using var csv = new CsvReader(File.OpenText(path), Dialect);
        foreach (var row in csv.GetRecords<T>())
            yield return row;
    }
}
