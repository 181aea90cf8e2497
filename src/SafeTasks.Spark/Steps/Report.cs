using Apache.Arrow;
using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>How an attempt ended. It travels as a row, so Spark keeps it exactly when it keeps the attempt's other rows.</summary>
internal sealed record Report(int Partition, int Attempt, long InputRows, AttemptResult Result)
{
    /// <summary>The last column of a step that reports. It is null in every other row.</summary>
    public const string Column = "safetasks_report";

    public static Report? At(RecordBatch batch, int row)
    {
        var reports = (BinaryArray)batch.Column(batch.ColumnCount - 1);
        return reports.IsValid(row) ? Decode(reports.GetBytes(row).ToArray()) : null;
    }

    public static Report Decode(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new(reader.ReadInt(), reader.ReadInt(), reader.ReadLong(), AttemptMessages.DecodeResult(reader.ReadBytes()));
    }

    public byte[] Encode() =>
        new MessageWriter().Write(Partition).Write(Attempt).Write(InputRows).Write(AttemptMessages.Encode(Result)).ToArray();

    /// <summary>Counts an attempt that succeeded, and gives the number of its output rows.</summary>
    public long Commit(PlanLedger ledger, int? totalPartitions)
    {
        // Spark does not say why the earlier attempts failed.
        for (var retry = 1; retry < Attempt; retry++)
            ledger.CountRetry(taskId: null, errorType: "_OTHER");

        ledger.Commit(new PartitionPlace(Partition, totalPartitions), Attempt, InputRows, Result);
        return Result.OutputRows;
    }
}
