using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Remote;

/// <summary>A plan as it crosses to a worker, which makes a <see cref="ReceivedPlan"/> of it.</summary>
/// <param name="Stages">The operators with their tasks.</param>
/// <param name="Input">How rows enter, if any do.</param>
/// <param name="Output">How rows leave, if any do.</param>
/// <param name="Parts">The closure of each stage, and then the broadcasts.</param>
internal sealed record PlanMessage(StageMessage[] Stages, FormatMessage? Input, FormatMessage? Output, PlanPart[] Parts)
{
    public static PlanMessage Describe(TaskPlan plan, Func<TaskDefinition, TaskReference> refer)
    {
        return new(
            [.. plan.Stages.Select(stage => new StageMessage(stage.Operator, refer(stage.Task), stage.Seed, stage.Limit, stage.Skips))],
            DescribeFormat(plan.Input),
            DescribeFormat(plan.Output),
            [
                .. plan.Stages.Select(stage => new PlanPart(stage.Closure!.Bytes.Length, Hash: null, stage.Closure.Bytes)),
                .. plan.Broadcasts.Select(broadcast => new PlanPart(broadcast.Bytes.Length, broadcast.Hash, broadcast.Bytes)),
            ]);

        FormatMessage? DescribeFormat(RowFormat? format) => format is null ? null : new(refer(format.Task), format.Role);
    }

    public static PlanMessage Decode(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new(
            reader.ReadEach(() => StageMessage.Read(reader)),
            FormatMessage.Read(reader),
            FormatMessage.Read(reader),
            reader.ReadEach(() => PlanPart.Read(reader)));
    }

    /// <summary>Leaves out the bytes of the parts that are not inline. A worker may have them already.</summary>
    public byte[] Encode()
    {
        var writer = new MessageWriter();
        writer.WriteEach(Stages, stage => stage.Write(writer));
        FormatMessage.Write(writer, Input);
        FormatMessage.Write(writer, Output);
        return writer.WriteEach(Parts, part => part.Write(writer)).ToArray();
    }
}

internal sealed record StageMessage(Operator Operator, TaskReference Task, byte[]? Seed, int? Limit, SkipRule[] Skips)
{
    public static StageMessage Read(MessageReader reader) => new(
        (Operator)reader.ReadInt(),
        TaskReference.Read(reader),
        reader.ReadOptionalBytes(),
        (int?)reader.ReadOptional(),
        reader.ReadEach(() => new SkipRule(new Guid(reader.ReadBytes()), reader.ReadText(), reader.ReadInt())));

    public void Write(MessageWriter writer)
    {
        writer.Write((int)Operator);
        Task.Write(writer);
        writer.Write(Seed).WriteOptional(Limit);
        writer.WriteEach(Skips, rule => writer.Write(rule.Id.ToByteArray()).Write(rule.ExceptionType).Write(rule.Max));
    }
}

internal sealed record FormatMessage(TaskReference Task, RowRole Role)
{
    public static FormatMessage? Read(MessageReader reader) =>
        reader.ReadFlag() ? new(TaskReference.Read(reader), (RowRole)reader.ReadInt()) : null;

    public static void Write(MessageWriter writer, FormatMessage? format)
    {
        writer.Write(format is not null);
        format?.Task.Write(writer).Write((int)format.Role);
    }
}

/// <summary>A closure, or a broadcast, which has a hash. On a worker, only an inline part has its bytes.</summary>
internal sealed record PlanPart(int Length, string? Hash, byte[]? Bytes)
{
    private const int MaxInlineBytes = 16 * 1024;

    public bool IsInline => Hash is null && Length <= MaxInlineBytes;

    public string Kind => Hash is null ? "closure" : "broadcast";

    public static PlanPart Read(MessageReader reader) => new(reader.ReadInt(), reader.ReadOptionalText(), reader.ReadOptionalBytes());

    public void Write(MessageWriter writer) => writer.Write(Length).Write(Hash).Write(IsInline ? Bytes : null);
}
