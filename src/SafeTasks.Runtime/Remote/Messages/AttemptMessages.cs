using System.Diagnostics;

namespace SafeTasks.Engine.Remote;

/// <summary>What a worker is told as an attempt starts, and what it says when the attempt has ended.</summary>
internal static class AttemptMessages
{
    public static byte[] Encode(AttemptId id) => new MessageWriter()
        .Write(id.Partition)
        .Write(id.Number)
        .Write(id.Job == default ? null : $"00-{id.Job.TraceId}-{id.Job.SpanId}-{(byte)id.Job.TraceFlags:x2}")
        .Write(id.Job.TraceState)
        .WriteOptional(id.Timeout?.Ticks)
        .Write(id.RetryDelay.Ticks)
        .ToArray();

    public static AttemptId DecodeId(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new AttemptId
        {
            Partition = reader.ReadInt(),
            Number = reader.ReadInt(),
            Job = ParseTrace(reader.ReadOptionalText(), reader.ReadOptionalText()),
            Timeout = reader.ReadOptional() is { } ticks ? new TimeSpan(ticks) : null,
            RetryDelay = new TimeSpan(reader.ReadLong()),
        };
    }

    public static byte[] Encode(AttemptResult result)
    {
        var writer = new MessageWriter().Write(result.Worker).Write(result.OutputRows);
        writer.WriteEach(result.Counters, counter => writer.Write(counter.Key).Write(counter.Value));
        writer.Write(result.Failure is { } failure ? Encode(failure) : null);
        writer.Write(result.SourceRows);
        return writer.WriteEach(result.Skipped, skipped => Write(writer, skipped)).ToArray();
    }

    public static AttemptResult DecodeResult(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new AttemptResult(
            Worker: reader.ReadText(),
            OutputRows: reader.ReadLong(),
            Counters: reader.ReadEach(() => (reader.ReadText(), reader.ReadLong())).ToDictionary(),
            Failure: reader.ReadOptionalBytes() is { } failure ? DecodeFailure(failure) : null)
        {
            SourceRows = reader.ReadLong(),
            Skipped = reader.ReadEach(() => ReadSkipped(reader)),
        };
    }

    public static byte[] Encode(TaskFailure failure)
    {
        var writer = new MessageWriter()
            .Write((int)failure.Kind)
            .Write(failure.TaskId)
            .WriteOptional(failure.RowIndex)
            .Write(failure.ExceptionType)
            .Write(failure.Message)
            .Write(failure.Details)
            .Write(failure.Path)
            .Write(failure.File)
            .WriteOptional(failure.Line);
        return writer.WriteEach(failure.Data, value => writer.Write(value)).ToArray();
    }

    public static TaskFailure DecodeFailure(byte[] bytes)
    {
        var reader = new MessageReader(bytes);
        return new TaskFailure(
            Kind: (FailureKind)reader.ReadInt(),
            TaskId: reader.ReadText(),
            RowIndex: reader.ReadOptional(),
            ExceptionType: reader.ReadText(),
            Message: reader.ReadText(),
            Details: reader.ReadText())
        {
            Path = reader.ReadText(),
            File = reader.ReadOptionalText(),
            Line = reader.ReadOptional(),
            Data = reader.ReadEach(reader.ReadBytes),
        };
    }

    private static ActivityContext ParseTrace(string? parent, string? state) =>
        ActivityContext.TryParse(parent, state, isRemote: true, out var context) ? context : default;

    private static void Write(MessageWriter writer, SkippedRow skipped) => writer
        .Write(skipped.Rule.ToByteArray())
        .Write(skipped.Row.File)
        .WriteOptional(skipped.Row.Line)
        .Write(skipped.Row.Text)
        .Write(skipped.Row.TaskId)
        .Write(skipped.Row.ExceptionType)
        .Write(skipped.Row.ExceptionMessage);

    private static SkippedRow ReadSkipped(MessageReader reader) => new(
        new Guid(reader.ReadBytes()),
        new FailedRow
        {
            File = reader.ReadOptionalText(),
            Line = reader.ReadOptional(),
            Text = reader.ReadText(),
            TaskId = reader.ReadText(),
            ExceptionType = reader.ReadText(),
            ExceptionMessage = reader.ReadText(),
        });
}
