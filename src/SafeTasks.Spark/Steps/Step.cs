using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>What the rows that Spark gives a step hold.</summary>
internal enum StepInput
{
    /// <summary>One parcel: a partition that the driver cut, with its index and its number of rows.</summary>
    Partition,

    /// <summary>Columns, for the first task to read.</summary>
    Table,

    /// <summary>Pairs with the same keys from every partition.</summary>
    Buckets,

    /// <summary>The merged pairs, to be put back in order.</summary>
    Totals,
}

/// <summary>What a step gives Spark.</summary>
internal enum StepOutput
{
    /// <summary>Packets for the driver, if the plan returns rows.</summary>
    Packets,

    /// <summary>The batches of the last task.</summary>
    Table,

    /// <inheritdoc cref="StepInput.Buckets"/>
    Buckets,

    /// <inheritdoc cref="StepInput.Totals"/>
    Totals,
}

/// <summary>One map over Arrow batches in a Spark query. Spark takes it for a Python function, and hands it to each task.</summary>
internal sealed record Step
{
    /// <summary>Begins a step. What Spark sends before it differs between versions.</summary>
    public static ReadOnlySpan<byte> Marker => "\0SafeTasks.Step\0"u8;

    /// <summary>Seals this step's <see cref="FailureNote"/>. Being random, it also keeps two runs apart in Spark's cache.</summary>
    public required byte[] Key { get; init; }

    /// <summary>The folder of the app that has the tasks.</summary>
    public required string App { get; init; }

    public required string SparkVersion { get; init; }

    /// <summary>The first task, which stands for the step in a failure that is no task's own.</summary>
    public required string TaskId { get; init; }

    public required int MaxAttempts { get; init; }

    public required StepInput Input { get; init; }

    public required StepOutput Output { get; init; }

    /// <summary>Whether each task ends with a <see cref="Report"/>.</summary>
    public required bool Reports { get; init; }

    public required int Buckets { get; init; }

    /// <summary>The <see cref="WorkerSettings"/>.</summary>
    public required byte[] Settings { get; init; }

    /// <summary>The first attempt at the partition that is Spark's first.</summary>
    public required byte[] FirstAttempt { get; init; }

    /// <summary>The <see cref="PlanMessage"/>.</summary>
    public required byte[] Plan { get; init; }

    /// <summary>For each part of the plan that is not inline, the uploaded file that holds it.</summary>
    public required string?[] PartFiles { get; init; }

    public static Step Decode(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new Step
        {
            Key = reader.ReadBytes(),
            App = reader.ReadText(),
            SparkVersion = reader.ReadText(),
            TaskId = reader.ReadText(),
            MaxAttempts = reader.ReadInt(),
            Input = (StepInput)reader.ReadInt(),
            Output = (StepOutput)reader.ReadInt(),
            Reports = reader.ReadFlag(),
            Buckets = reader.ReadInt(),
            Settings = reader.ReadBytes(),
            FirstAttempt = reader.ReadBytes(),
            Plan = reader.ReadBytes(),
            PartFiles = reader.ReadEach(reader.ReadOptionalText),
        };
    }

    public byte[] Encode()
    {
        var writer = new MessageWriter().Write(Key).Write(App).Write(SparkVersion).Write(TaskId).Write(MaxAttempts);
        writer.Write((int)Input).Write((int)Output).Write(Reports).Write(Buckets);
        writer.Write(Settings).Write(FirstAttempt).Write(Plan);
        return writer.WriteEach(PartFiles, file => writer.Write(file)).ToArray();
    }
}
