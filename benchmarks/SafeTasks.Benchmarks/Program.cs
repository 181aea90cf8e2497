using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;
using SafeTasks.Benchmarks;
using SafeTasks.Benchmarks.Build;
using SafeTasks.Benchmarks.Engine;
using SafeTasks.Benchmarks.Serialization;

// Usage: [--short] [part of a benchmark's name]...
var isShort = args.Contains("--short");
var names = args.Where(arg => arg != "--short").ToList();
bool IsWanted(Type type) => names.Count == 0 || names.Exists(name => type.Name.Contains(name, StringComparison.OrdinalIgnoreCase));

var steady = isShort
    ? Job.Default.WithWarmupCount(6).WithIterationCount(8).WithIterationTime(TimeInterval.FromMilliseconds(200))
    : Job.Default.WithMaxIterationCount(30);
var cold = Job.Default.WithStrategy(RunStrategy.ColdStart).WithLaunchCount(isShort ? 8 : 30).WithWarmupCount(0).WithIterationCount(1);
Type[] benchmarks =
[
    typeof(ClosureRoundTrip), typeof(FirstRoundTrip), typeof(LargeBroadcast), typeof(RecordRows),
    typeof(Pipeline), typeof(WordCount), typeof(ClusterEcho),
];

var runs = benchmarks.Where(IsWanted).Select(type => BenchmarkConverter.TypeToBenchmarks(type, type == typeof(FirstRoundTrip)
    ? Configure().AddJob(cold)
    : Configure().AddJob(steady).AddDiagnoser(MemoryDiagnoser.Default))).ToArray();
var summaries = runs.Length == 0 ? [] : BenchmarkRunner.Run(runs);
Targets.Print([.. Targets.From(summaries), .. IsWanted(typeof(BuildCost)) ? BuildCost.Measure(repeats: isShort ? 3 : 7) : []]);
return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;

static ManualConfig Configure() => ManualConfig.Create(DefaultConfig.Instance).WithBuildTimeout(TimeSpan.FromMinutes(10));
