using System.Globalization;
using System.Runtime.CompilerServices;
using SafeTasks.Engine;
using SafeTasks.Spark.Protocol;

namespace SafeTasks.Spark;

/// <summary>Sends partitions that the driver has cut. Each is a relation of one row, which Spark makes one task of.</summary>
internal sealed class DriverRows(SparkJob job, TaskPlan plan)
{
    // Such a row travels inside its task, and Spark's messages stop at 128 MiB.
    private const int MaxPartitionBytes = 100 * 1024 * 1024;

    private const int MaxRequestBytes = 32 * 1024 * 1024;
    private const int MaxPartitionsInQuery = 2048;
    private const int PartitionsAheadPerSlot = 3;

    /// <summary>Gives as many partitions at a time as one query should have. The source is read no further than that.</summary>
    public async IAsyncEnumerable<StepSource> SendAsync(RowSource source, OutputUse use, [EnumeratorCancellation] CancellationToken token)
    {
        var slots = await job.Engine.Link.CountSlotsAsync(token);
        List<(InputPartition, Relation)> wave = [];
        var bytes = 0L;
        var sent = 0;
        await foreach (var partition in source.SplitAsync(job.Job, slots, plan, token))
        {
            var relation = await EncodeAsync(partition);
            wave.Add((partition, relation));
            bytes += relation.CalculateSize();
            var wanted = use switch
            {
                OutputUse.Take => Math.Min(slots, sent + 1),
                OutputUse.Stream => PartitionsAheadPerSlot * slots,
                _ => MaxPartitionsInQuery,
            };
            if (partition.EndsBlock || wave.Count >= wanted || bytes >= MaxRequestBytes)
            {
                yield return Join(wave);
                sent += wave.Count;
                wave.Clear();
                bytes = 0;
            }
        }

        if (wave.Count > 0)
            yield return Join(wave);
    }

    public async Task<StepSource> SendAloneAsync(InputPartition partition) => Join([(partition, await EncodeAsync(partition))]);

    public async Task<StepSource> SendNothingAsync() => new(await SendAsync([]), StepInput.Partition, plan.Input);

    private StepSource Join(List<(InputPartition Partition, Relation Relation)> wave) =>
        new(Relations.Union([.. wave.Select(each => each.Relation)]), StepInput.Partition, plan.Input)
        {
            Partitions = [.. wave.Select(each => each.Partition)],
            First = wave[0].Partition.Place,
        };

    private async Task<Relation> EncodeAsync(InputPartition partition)
    {
        using var data = new MemoryStream();
        var packets = plan.Input is { } format ? new PacketEncoder(partition.Open(), format) : null;
        while (packets is not null && await packets.NextAsync() is { } packet)
        {
            job.Job.CancellationToken.ThrowIfCancellationRequested();
            using (packet)
                data.Write(packet.Bytes.Span);
            if (data.Length > MaxPartitionBytes)
            {
                throw new SafeTaskSerializationException(plan.Input!.Task.Id, "rows", string.Create(CultureInfo.InvariantCulture,
                    $"a partition passes Spark's limit of {MaxPartitionBytes:N0} bytes. Use more partitions, or read from files."));
            }
        }

        Telemetry.CountBytesSent(data.Length, "rows");
        return await SendAsync([new(partition.Index, Position: partition.Count, data.ToArray())]);
    }

    private async Task<Relation> SendAsync(Parcel[] rows)
    {
        using var batch = Parcel.ToBatch(rows);
        return await job.Session.LocalRelationAsync(batch, job.Job.CancellationToken);
    }
}
