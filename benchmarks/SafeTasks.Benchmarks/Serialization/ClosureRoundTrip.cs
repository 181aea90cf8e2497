using System.Buffers;
using System.Text.Json;
using BenchmarkDotNet.Attributes;
using Hangfire.Storage;
using MemoryPack;
using MessagePack;
using HangfireJob = Hangfire.Common.Job;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>A small closure, written to a byte array and read back. Only SafeTasks and Hangfire also say which task it is for.</summary>
public class ClosureRoundTrip
{
    private static readonly ScoreArguments Arguments = ScoreArguments.Sample();

    private readonly Tasks.ScoreClosure _closure = new(Arguments.Seed, Arguments.Model, Arguments.Rate, Arguments.Weights);
    private readonly HangfireJob _job =
        HangfireJob.FromExpression(() => Tasks.Score(Arguments.Seed, Arguments.Model, Arguments.Rate, Arguments.Weights));
    private readonly ArrayBufferWriter<byte> _buffer = new();

    [Benchmark]
    public object SafeTasks() => SafeTaskSerializer.Deserialize<Tasks.ScoreClosure>(SafeTaskSerializer.Serialize(_closure));

    [Benchmark(Baseline = true)]
    public object MessagePack() => MessagePackSerializer.Deserialize<ScoreArguments>(MessagePackSerializer.Serialize(Arguments));

    [Benchmark]
    public object? MemoryPack() => MemoryPackSerializer.Deserialize<ScoreArguments>(MemoryPackSerializer.Serialize(Arguments));

    [Benchmark]
    public object? SystemTextJson() => JsonSerializer.Deserialize(
        JsonSerializer.SerializeToUtf8Bytes(Arguments, JsonPayloads.Default.ScoreArguments), JsonPayloads.Default.ScoreArguments);

    [Benchmark]
    public object Hangfire() => InvocationData.DeserializePayload(InvocationData.SerializeJob(_job).SerializePayload()).DeserializeJob();

    [Benchmark]
    public void WriteToBuffer()
    {
        _buffer.ResetWrittenCount();
        SafeTaskSerializer.Serialize(_buffer, _closure);
    }
}
