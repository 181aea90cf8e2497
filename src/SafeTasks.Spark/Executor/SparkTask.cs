using SafeTasks.Engine;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>One attempt that Spark asks for.</summary>
/// <param name="Step">What to run.</param>
/// <param name="Split">Spark's index of the partition.</param>
/// <param name="Attempt">From one.</param>
internal sealed record SparkTask(Step Step, int Split, int Attempt)
{
    public AttemptId Id
    {
        get
        {
            var first = AttemptMessages.DecodeId(Step.FirstAttempt);
            var partition = first.Partition == TaskContext.MergePartition ? first.Partition : first.Partition + Split;
            return first with { Partition = partition, Number = Attempt };
        }
    }

    public static SparkTask Decode(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new(Step.Decode(reader.ReadBytes()), reader.ReadInt(), reader.ReadInt());
    }

    public byte[] Encode() => new MessageWriter().Write(Step.Encode()).Write(Split).Write(Attempt).ToArray();

    public Report Failed(string worker, TaskFailure failure) =>
        new(Id.Partition, Attempt, InputRows: 0, AttemptResult.Failed(worker, failure));
}
