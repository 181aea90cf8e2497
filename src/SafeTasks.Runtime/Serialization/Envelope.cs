using System.Buffers;
using System.Globalization;
using MessagePack;

namespace SafeTasks.Serialization;

/// <summary>The array around a closure: format version, task id, fingerprint, captures.</summary>
internal sealed record Envelope(string TaskId, byte[] Fingerprint, ReadOnlyMemory<byte> Captures)
{
    private const int FormatVersion = 1;
    private const int Length = 4;
    private const int LongestIdShown = 200;

    /// <summary>All that comes before the captures, which is the same for every closure of a task.</summary>
    public static byte[] Start(string taskId, byte[] fingerprint)
    {
        var bytes = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(bytes);
        writer.WriteArrayHeader(Length);
        writer.Write(FormatVersion);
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
            if (version > FormatVersion && length >= Length && reader.NextMessagePackType == MessagePackType.String)
            {
                throw new SafeTaskSerializationException(expectedId, "",
                    $"the bytes are in format {version}, and this version of SafeTasks reads format {FormatVersion}. Update the package.")
                {
                    MayNeedNewerBuild = true,
                };
            }

            if (length == Length && version == FormatVersion && reader.ReadString() is { } id && reader.ReadBytes() is { } fingerprint)
                return new(id, fingerprint.ToArray(), bytes[(int)reader.Consumed..]);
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
