using SafeTasks;

Environment.SetEnvironmentVariable("SPARK_HOME", null);
try
{
    await using var spark = await SparkEngine.StartLocalAsync();
    var sales = spark.ReadParquet<Sale>("sales").Map(sale => sale with { Price = 2 * sale.Price });
    await spark.Sql<Sale>($"SELECT * FROM {sales} WHERE Price > {10}").WriteParquetAsync("dear");
}
catch (SparkException missing) when (missing.Message.Contains("Unpack Spark"))
{
    Console.WriteLine(missing.Message.Split('.')[0]);
}

internal sealed record Sale(string Item, decimal Price);
