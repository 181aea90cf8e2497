using System.Buffers;
using System.Globalization;
using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>The array around a closure: format version, task id, fingerprint, captures.</summary>
internal sealed record Envelope(string TaskId, byte[] Fingerprint, ReadOnlyMemory<byte> Captures)
{
    /// <summary>The lowest format that can hold a closure is written, so that older readers take all that they can.</summary>
    private const int PlainFormat = 1, LatestFormat = 3;
    private const int FormatPosition = 1;
    private const int Length = 4;
    private const int LongestIdShown = 200;

    /// <summary>Whether it is in format 1, which is all that SafeTasks 0.1 wrote.</summary>
    public bool IsPlain { get; private init; }

    /// <summary>Marks a closure that holds what an earlier format lacks.</summary>
    public static void RaiseFormat(Span<byte> closure, int format) => closure[FormatPosition] = (byte)format;

    /// <summary>Whether the bytes start as <paramref name="start"/> does, in any format.</summary>
    public static bool Matches(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> start) => bytes.StartsWith(start)
        || (bytes is [var header, > PlainFormat and <= LatestFormat, .. var rest]
            && header == start[0]
            && rest.StartsWith(start[(FormatPosition + 1)..]));

    /// <summary>All that comes before the captures, which is the same for every closure of a task.</summary>
    public static byte[] Start(string taskId, byte[] fingerprint)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(bytes);
        writer.WriteArrayHeader(Length);
        writer.Write(PlainFormat);
        writer.Write(taskId);
        writer.Write(fingerprint);
        writer.Flush();
        return bytes.WrittenSpan.ToArray();
    }

    public static Envelope Open(ReadOnlyMemory<byte> bytes, TaskDefinition task)
    {
        var envelope = Read(bytes, task.Id);
        return envelope.TaskId == task.Id
            ? envelope
            : throw new SafeTaskSerializationException(
                task.Id, "", $"the bytes hold a closure of another task, '{Printable(envelope.TaskId)}'.");
    }

    public static Envelope Read(ReadOnlyMemory<byte> bytes, string expectedId)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            var length = reader.ReadArrayHeader();
            var version = reader.ReadInt32();
            if (version > LatestFormat && length >= Length && reader.NextMessagePackType == MessagePackType.String)
            {
                throw new SafeTaskSerializationException(expectedId, "",
                    $"the bytes are in format {version}, and this version of SafeTasks reads up to {LatestFormat}. Update the package.")
                {
                    MayNeedNewerBuild = true,
                };
            }

            if (length == Length && version is >= PlainFormat and <= LatestFormat
                && reader.ReadString() is { } id && reader.ReadBytes() is { } fingerprint)
            {
                return new(id, fingerprint.ToArray(), bytes[(int)reader.Consumed..]) { IsPlain = version == PlainFormat };
            }
        }
        catch (Exception error) when (error is not SafeTaskSerializationException)
        {
            // Reported below, without the inner exception, which may quote the bytes.
        }

        throw new SafeTaskSerializationException(expectedId, "", "the bytes are truncated, corrupt, or not a SafeTasks closure.");
    }

    /// <summary>An id from foreign bytes, made safe for a log or a terminal.</summary>
    public static string Printable(string id) => string.Concat(id.Take(LongestIdShown).Select(c => char.GetUnicodeCategory(c)
        is UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
        ? '?'
        : c));
}
