using System.Text;
using Microsoft.Extensions.Logging;
using SafeTasks;
using WordIndex;
using WordIndex.Cluster;

if (args is [WorkerProcess.Switch, .. var workerArgs])
    return await WorkerProcess.RunAsync(workerArgs);

var (folder, workers) = args switch
{
    [] => (".", null),
    [var path] => (path, null),
    ["--cluster", var count] => (".", count),
    [var path, "--cluster", var count] => (path, count),
    ["--cluster", var count, var path] => (path, count),
    _ => ("--help", (string?)null),
};
if (folder.StartsWith('-') || !int.TryParse(workers ?? "1", out var workerCount) || workerCount is < 1 or > 8)
    return Fail("Usage: WordIndex [FOLDER] [--cluster WORKERS], with 1 to 8 workers.");
if (!Directory.Exists(folder))
    return Fail($"There is no folder '{Terminal.Printable(folder)}'.");

Console.OutputEncoding = new UTF8Encoding();
using var logging = LoggerFactory.Create(log => log
    .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
    .AddSimpleConsole(console => console.SingleLine = true));
using var interrupted = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = !interrupted.IsCancellationRequested;
    interrupted.Cancel();
};

try
{
    var files = TextFiles.Find(new DirectoryInfo(folder)).Order(StringComparer.Ordinal).ToList();
    var database = Path.Combine(Directory.CreateTempSubdirectory("WordIndex-").FullName, "index.db");
    var job = new IndexJob(logging.CreateLogger<IndexJob>(), database, minLength: 3);

    // The engine is all that differs between one process and a cluster.
    await using var cluster = workers is null ? null : await LocalCluster.StartAsync(workerCount, interrupted.Token);
    await using SafeTaskEngine engine = cluster is null ? new LocalEngine() : new OrleansEngine(cluster.Client);

    var terminal = new Terminal();
    var counts = await terminal.ShowProgressAsync(files.Count, () => job.RunAsync(engine, files, terminal, interrupted.Token));
    job.LogProblems();
    logging.Dispose(); // Flushes the warnings, so that they come before the results.

    foreach (var (word, count) in counts.OrderByDescending(each => each.Count).ThenBy(each => each.Word, StringComparer.Ordinal).Take(20))
        Console.WriteLine($"{word} {count}");

    Console.WriteLine(counts.Count == 0 ? "No words were found." : "");
    foreach (var done in terminal.Reports.GroupBy(report => report.Worker).OrderBy(done => done.Key))
        Console.WriteLine($"Worker {done.Key}: {done.Sum(report => report.PartitionRows)} file(s) in {done.Count()} partition(s)");

    Console.WriteLine($"Closure: {SafeTaskSerializer.Serialize(job.Closure).Length} bytes, stop words included");
    Console.WriteLine($"Database: {database}");
    Console.WriteLine($"Generated code: {AppContext.GetData("GeneratedCode")}");
    return 0;
}
catch (Exception error) when (error is SafeTaskFailedException or SafeTaskNoWorkerException or IOException or OperationCanceledException)
{
    return Fail(Terminal.Printable(error.Message));
}

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 1;
}
