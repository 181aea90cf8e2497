using BenchmarkDotNet.Attributes;
using MessagePack;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>The same round trip, once in each new process: loading, JIT compilation and any code generation.</summary>
public class FirstRoundTrip
{
    private readonly ScoreArguments _arguments = ScoreArguments.Sample();

    [Benchmark]
    public object SafeTasks() => SafeTaskSerializer.Deserialize<Tasks.ScoreClosure>(
        SafeTaskSerializer.Serialize(new Tasks.ScoreClosure(_arguments.Seed, _arguments.Model, _arguments.Rate, _arguments.Weights)));

    [Benchmark(Baseline = true)]
    public object MessagePack() => MessagePackSerializer.Deserialize<ScoreArguments>(MessagePackSerializer.Serialize(_arguments));
}
