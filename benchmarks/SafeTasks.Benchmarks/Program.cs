using System.Globalization;

const string Usage = """
    Usage: SafeTasks.Benchmarks [--short] [--cpu] [--list] [part of a name]...

      --short   Fewer rounds and smaller inputs: for a quick look, not for publishing.
      --cpu     Count processor time and not elapsed time, which is steadier on a busy machine.
      --list    Only print the benchmarks' names.

    The table goes to standard output, and the times and targets behind it to standard error.
    """;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is [NewProcess.Flag, var type, var method])
    return await NewProcess.ServeAsync(type, method);

var flags = args.Where(arg => arg.StartsWith('-')).ToList();
var names = args.Except(flags).ToList();
if (flags.Except(["--short", "--cpu", "--list", "--no-header"]).FirstOrDefault() is { } unknown)
    return Refuse($"There is no option {unknown}.");

var benchmarks = Benchmark.Find(names);
if (benchmarks.Count == 0)
    return Refuse($"No benchmark has '{string.Join("' or '", names)}' in its name.");

if (flags.Contains("--list"))
{
    benchmarks.ForEach(benchmark => Console.WriteLine(benchmark.Name));
    return 0;
}

if (!flags.Contains("--no-header"))
    Console.WriteLine(Figure.Header);

if (benchmarks is [var only])
{
    Console.Error.WriteLine(only.Name);
    await foreach (var figure in only.MeasureAsync(new Timing(isShort: flags.Contains("--short"), countsCpu: flags.Contains("--cpu"))))
    {
        Console.WriteLine(figure);
        if (figure.Verdict is { } verdict)
            Console.Error.WriteLine(verdict);
    }

    return 0;
}

// Each gets a process of its own, so that its figure does not depend on the heap and the JIT profile that others leave behind.
var failures = 0;
foreach (var benchmark in benchmarks)
    failures += await NewProcess.RunAsync([.. flags, "--no-header", benchmark.Name]) == 0 ? 0 : 1;

return failures == 0 ? 0 : 1;

static int Refuse(string reason)
{
    Console.Error.WriteLine($"{reason}\n\n{Usage}");
    return 2;
}
