using System.Buffers;
using System.Text.Json;
using Hangfire.Storage;
using MemoryPack;
using MessagePack;
using HangfireJob = Hangfire.Common.Job;

namespace SafeTasks.Benchmarks.Serialization;

/// <summary>A small closure, written to a byte array and read back. Only SafeTasks and Hangfire also say which task it is for.</summary>
internal static class ClosureRoundTrip
{
    private const string Name = "A small closure, to bytes and back";

    private static readonly ScoreArguments Arguments = ScoreArguments.Sample();
    private static readonly Tasks.ScoreClosure Closure = new(Arguments.Seed, Arguments.Model, Arguments.Rate, Arguments.Weights);
    private static readonly Work Ours =
        Work.Sync(() => SafeTaskSerializer.Deserialize<Tasks.ScoreClosure>(SafeTaskSerializer.Serialize(Closure)));

    [Benchmark]
    public static async IAsyncEnumerable<Figure> MessagePack(Timing timing)
    {
        var peer = Work.Sync(() => MessagePackSerializer.Deserialize<ScoreArguments>(MessagePackSerializer.Serialize(Arguments)));
        yield return Figure.Ratio(Name, "`MessagePackSerializer`", await timing.RatioAsync(Ours, peer), target: 0.5);
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> MemoryPack(Timing timing)
    {
        var peer = Work.Sync(() => MemoryPackSerializer.Deserialize<ScoreArguments>(MemoryPackSerializer.Serialize(Arguments)));
        yield return Figure.Ratio(Name, "MemoryPack", await timing.RatioAsync(Ours, peer));
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> SystemTextJson(Timing timing)
    {
        var type = JsonPayloads.Default.ScoreArguments;
        var peer = Work.Sync(() => JsonSerializer.Deserialize(JsonSerializer.SerializeToUtf8Bytes(Arguments, type), type));
        yield return Figure.Ratio(Name, "System.Text.Json, generated", await timing.RatioAsync(Ours, peer));
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Hangfire(Timing timing)
    {
        var job = HangfireJob.FromExpression(() => Tasks.Score(Arguments.Seed, Arguments.Model, Arguments.Rate, Arguments.Weights));
        var peer = Work.Sync(() => InvocationData.DeserializePayload(InvocationData.SerializeJob(job).SerializePayload()).DeserializeJob());
        yield return Figure.Ratio(Name, "Hangfire's `InvocationData`", await timing.RatioAsync(Ours, peer), target: 1.0 / 75);
    }

    [Benchmark]
    public static async IAsyncEnumerable<Figure> Allocation(Timing timing)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var write = Work.Sync(() =>
        {
            buffer.ResetWrittenCount();
            SafeTaskSerializer.Serialize(buffer, Closure);
            return buffer;
        });
        var bytes = await write.AllocatedBytesAsync(repeats: timing.IsShort ? 100_000 : 1_000_000);
        yield return Figure.Amount("Memory allocated in writing that closure to a buffer", Math.Round(bytes), "bytes", target: 0);
    }
}
