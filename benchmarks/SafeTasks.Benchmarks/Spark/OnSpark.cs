using System.Diagnostics;
using System.Globalization;
using SafeTasks.Benchmarks.Engine;
using SafeTasks.Spark.Protocol;
using static SafeTasks.Spark.Protocol.WriteOperation.Types;

namespace SafeTasks.Benchmarks.Spark;

/// <summary>Tasks against Spark's own SQL on one private Spark, and against PySpark if <c>PYSPARK_PYTHON</c> is set.</summary>
internal static partial class OnSpark
{
    private const int Rows = 2_000_000;
    private const int WarmUps = 2;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Jobs(Timing timing)
    {
        if (Environment.GetEnvironmentVariable("SPARK_HOME") is not { } home)
        {
            Console.Error.WriteLine("  Left out, because SPARK_HOME is not set.");
            yield break;
        }

        var folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            var rounds = timing.IsShort ? 1 : 5;
            Timed words, map;
            double growth;
            await using (var spark = await SparkEngine.StartLocalAsync())
            {
                // First, while the workers have done nothing else.
                var small = await PeakAsync(spark, $"{folder}/small", 1_000_000);
                growth = await PeakAsync(spark, $"{folder}/large", 10_000_000) / small;
                words = await CountWordsAsync(spark, $"{folder}/words.txt", rounds);
                map = await MapAsync(spark, folder, rounds);
            }

            const string Words = "Word count over 2 million lines on Spark";
            const string Map = "A map over 2 million Parquet rows on Spark";
            yield return Figure.Ratio(Words, "Spark SQL", words.Ratio, target: 1);
            yield return Figure.Ratio(Map, "Spark SQL", map.Ratio, target: 2);
            yield return Figure.Amount("A Spark worker's peak memory, 10 million rows", growth, "times that of 1 million", target: 1.5);
            if (await RunPythonAsync(home, folder, rounds) is [var rdd, var arrow])
            {
                yield return Figure.Ratio(Words, "a PySpark RDD job", words.Seconds / rdd, target: 0.4);
                yield return Figure.Ratio(Map, "PySpark's `mapInArrow`", map.Seconds / arrow);
            }
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static async Task<Timed> CountWordsAsync(SparkEngine spark, string path, int rounds)
    {
        File.WriteAllLines(path, FileWordCount.MakeLines().Take(Rows));
        var counts = spark.ReadLines(path).FlatMap(line => line.Split(' ')).Map(word => (word, 1L)).ReduceByKey((a, b) => a + b);
        var query = $"SELECT word, count(*) FROM (SELECT explode(split(value, ' ')) AS word FROM text.`{path}`) GROUP BY word";
        var words = (Ours: 0, Sql: 0);
        var timed = await CompareAsync(async () => words.Ours = (await counts.CollectAsync()).Count, CountInSqlAsync, rounds);
        return words.Ours == words.Sql ? timed : throw new InvalidOperationException("The words differ.");

        async Task CountInSqlAsync() =>
            words.Sql = await spark.Session.QueryAsync(Sql(query), default).Select(batch => batch.Length).SumAsync();
    }

    private static async Task<Timed> MapAsync(SparkEngine spark, string folder, int rounds)
    {
        await MakeOrdersAsync(spark, $"{folder}/orders", Rows);
        var raised = spark.ReadParquet<Order>($"{folder}/orders").Map(Raise);
        var query = $"SELECT Id, upper(Name) AS Name, Price * 1.1D AS Price FROM parquet.`{folder}/orders`";
        return await CompareAsync(
            () => raised.WriteParquetAsync($"{folder}/ours", overwrite: true), () => WriteAsync(spark, query, $"{folder}/sql"), rounds);
    }

    private static Order Raise(Order order) => new(order.Id, order.Name.ToUpperInvariant(), order.Price * 1.1);

    private static async Task<double> PeakAsync(SparkEngine spark, string folder, int rows)
    {
        await MakeOrdersAsync(spark, folder, rows);
        await spark.ReadParquet<Order>(folder).Map(Raise).WriteParquetAsync($"{folder}-raised");
        return await spark.Parallelize(Enumerable.Range(0, 16), 16).Map(_ => PeakOfThisProcess()).ReduceAsync(Math.Max);
    }

    private static long PeakOfThisProcess()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }

    private static Task MakeOrdersAsync(SparkEngine spark, string folder, int rows) =>
        WriteAsync(spark, $"SELECT id AS Id, concat('item ', id % 50000) AS Name, id % 977 / 4D AS Price FROM range({rows})", folder);

    private static Task WriteAsync(SparkEngine spark, string query, string folder)
    {
        WriteOperation write = new() { Input = Sql(query), Source = "parquet", Path = folder, Mode = SaveMode.Overwrite };
        return spark.Session.ExecuteAsync(new() { WriteOperation = write }, default);
    }

    private static Relation Sql(string query) => new() { Sql = new() { Query = query } };

    private static async Task<Timed> CompareAsync(Func<Task> ours, Func<Task> peer, int rounds)
    {
        for (var round = 0; round < WarmUps; round++)
        {
            await ours();
            await peer();
        }

        List<double> seconds = [];
        var ratio = await Timing.RatioAsync(TimeOursAsync, () => TimeAsync(peer), rounds);
        return new(ratio, Timing.Median(seconds));

        async Task<double> TimeOursAsync()
        {
            seconds.Add(await TimeAsync(ours));
            return seconds[^1];
        }
    }

    // Always elapsed time, since the work is in other processes.
    private static async Task<double> TimeAsync(Func<Task> work)
    {
        var clock = Stopwatch.StartNew();
        await work();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>RDDs cannot be used over Spark Connect, so PySpark gets a Spark of its own, once ours has stopped.</summary>
    private static async Task<double[]> RunPythonAsync(string home, string folder, int rounds)
    {
        if (Environment.GetEnvironmentVariable("PYSPARK_PYTHON") is not { } python)
            return [];

        var script = Path.Join(AppContext.BaseDirectory, "Spark", "peers.py");
        string[] arguments = [script, folder, $"{Environment.ProcessorCount}", $"{rounds}"];
        var libraries = string.Join(Path.PathSeparator, Directory.GetFiles(Path.Join(home, "python", "lib"), "*.zip"));
        using var process = Process.Start(new ProcessStartInfo(python, arguments)
        {
            RedirectStandardOutput = true,
            WorkingDirectory = folder,
            Environment = { ["PYTHONPATH"] = libraries, ["SPARK_LOCAL_IP"] = "127.0.0.1", ["SPARK_SCALA_VERSION"] = "2.13" },
        })!;
        var printed = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        Console.Error.WriteLine($"  PySpark took these seconds: {printed.Trim()}");
        return process.ExitCode == 0
            ? [.. printed.Split(' ').Select(seconds => double.Parse(seconds, CultureInfo.InvariantCulture))]
            : throw new InvalidOperationException("PySpark failed. Its Python needs pyarrow and pandas.");
    }

    internal sealed record Order(long Id, string Name, double Price);

    private sealed record Timed(double Ratio, double Seconds);
}
