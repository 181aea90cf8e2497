using SafeTasks;
using SparkLogs;

if (args is not [])
    return Fail("Usage: SparkLogs. It runs on the server in SPARK_REMOTE, or else starts the Spark in SPARK_HOME.");

try
{
    await using var spark = Environment.GetEnvironmentVariable("SPARK_REMOTE") is null or ""
        ? await SparkEngine.StartLocalAsync()
        : await SparkEngine.ConnectAsync();

    var folder = Directory.CreateTempSubdirectory("SparkLogs-").FullName;
    await MadeUpShop.WriteAsync(spark, folder);
    await Report.WriteAsync(spark, folder, firstError: 500);

    var report = Path.Join(folder, "traffic");
    foreach (var (category, visits, errors) in await spark.ReadParquet<Traffic>(report).CollectAsync())
        Console.WriteLine($"{category}: {visits} visits, {errors} errors");

    Console.WriteLine($"Report: {report}");
    return 0;
}
catch (Exception error) when (error is SparkException or SafeTaskFailedException or IOException or UnauthorizedAccessException)
{
    return Fail(error.Message);
}

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 1;
}
