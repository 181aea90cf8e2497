using SafeTasks;
using SafeTasks.SparkLab;

const int Rows = 200_000;
const int Keys = 1009;
if (args is not [var jobsText, var seedText])
    throw new ArgumentException("Usage: JOBS SEED");

var (jobs, random) = (int.Parse(jobsText, null), new Random(int.Parse(seedText, null)));
var folder = Directory.CreateTempSubdirectory("SparkLab-");
await using var spark = await SparkEngine.StartLocalAsync(new()
{
    MaxAttempts = 8,
    Parallelism = 2,
    Config = { ["spark.master"] = "local-cluster[2,1,1024]", ["spark.deploy.maxExecutorRetries"] = "-1" },
});
var numbers = Enumerable.Range(0, Rows).Select(n => (long)n).ToArray();
var sums = numbers.AggregateBy(n => n % Keys, 0L, (sum, n) => sum + n).Select(total => (total.Key, total.Value)).ToList();
var right = 0;
for (var job = 0; job < jobs; job++)
{
    var fault = new Fault((Victim)(job % 3), Path.Join(folder.FullName, $"struck-{job}"), AtRow: random.Next(Rows));
    var strikesAfterShuffle = random.Next(2) == 0;
    var counters = new TaskCounters();
    var rows = spark.Parallelize(numbers, 6).WithCounters(counters);
    var kind = job / 3 % 3;
    var isRight = kind switch
    {
        0 => (await rows.Map(new Faults.PassClosure(fault)).CollectAsync()).SequenceEqual(numbers),
        1 => (await SumByKey().CollectAsync()).SequenceEqual(sums),
        _ => await WriteAndReadAsync(Path.Join(folder.FullName, $"out-{job}")),
    };
    isRight &= counters["rows"] == Rows && File.Exists(fault.Mark);
    right += isRight ? 1 : 0;
    Console.WriteLine($"job {job}: {(kind is 0 ? "collect" : kind is 1 ? "shuffle" : "write")}, {fault.Victim} killed, {(isRight ? "right" : "WRONG")}");

    Dataset<(long, long)> SumByKey() => rows
        .Map(new Faults.PassClosure(strikesAfterShuffle ? fault with { AtRow = -1 } : fault))
        .Map(n => (n % Keys, n))
        .ReduceByKey((a, b) => a + b)
        .Map(fault, (total, fault) => total.Key == fault.AtRow % Keys && fault.Strike() ? default : total);

    async Task<bool> WriteAndReadAsync(string path)
    {
        await rows.Map(new Faults.PassClosure(fault)).WriteParquetAsync(path);
        return (await spark.ReadParquet<long>(path).CollectAsync()).SequenceEqual(numbers);
    }
}

folder.Delete(recursive: true);
Console.WriteLine($"{right} of {jobs} jobs were right");
return right == jobs ? 0 : 1;
