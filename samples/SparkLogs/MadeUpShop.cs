using SafeTasks;

namespace SparkLogs;

/// <summary>The job's input: a log for each of three days, and a Parquet table of products.</summary>
internal static class MadeUpShop
{
    private const int Products = 100;
    private const int LinesInDay = 20_000;

    public static async Task WriteAsync(SparkEngine spark, string folder)
    {
        var random = new Random(Seed: 1);
        for (var day = 1; day <= 3; day++)
        {
            var lines = Enumerable.Range(0, LinesInDay).Select(_ => Line(random));
            await File.WriteAllLinesAsync(Path.Join(folder, $"day-{day}.log"), lines);
        }

        var products = Enumerable.Range(0, Products).Select(id => new Product(id, CategoryOf(id))).ToList();
        await spark.Parallelize(products, partitions: 1).WriteParquetAsync(Path.Join(folder, "products"));
    }

    private static string Line(Random random)
    {
        var page = random.Next(10) == 0 ? "/cart" : $"/products/{random.Next(Products)}";
        var status = random.Next(100) switch { 0 => 503, < 4 => 404, _ => 200 };
        return $"192.0.2.{random.Next(256)} GET {page} {status}";
    }

    private static string CategoryOf(int product) => product switch { < 10 => "Tools", < 50 => "Books", < 70 => "Games", _ => "Music" };
}
