using System.Buffers;
using System.Globalization;
using MessagePack;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization;

/// <summary>
/// The array around a closure. A stored one is <c>[3, task id, fingerprint, captures, shapes, checksum]</c>. One in an earlier format,
/// or one that an engine sends, has only the first four items.
/// </summary>
internal sealed record Envelope(int Format, string TaskId, byte[] Fingerprint, ReadOnlyMemory<byte> Captures)
{
    public const int PlainFormat = 1, CheckedFormat = 3;
    public const int ShortLength = 4;

    private const int CheckedLength = 6;
    private const byte ShortHeader = MessagePackCode.MinFixArray + ShortLength, CheckedHeader = MessagePackCode.MinFixArray + CheckedLength;
    private const int FormatPosition = 1;
    private const int LongestIdShown = 200;

    /// <summary>Whether it is in format 1, which is all that SafeTasks 0.1 wrote.</summary>
    public bool IsPlain => Format == PlainFormat;

    /// <summary>Whether it has all six items.</summary>
    public bool IsChecked { get; private init; }

    /// <summary>The content of the fifth item, or nothing.</summary>
    public ReadOnlyMemory<byte> Shapes { get; private init; }

    /// <summary>All that comes before the captures, which is the same for every closure of a task.</summary>
    public static byte[] Start(string taskId, byte[] fingerprint, bool isChecked) => WireWriter.BytesOf((ref writer) =>
    {
        writer.WriteArrayHeader(isChecked ? CheckedLength : ShortLength);
        writer.Write(isChecked ? CheckedFormat : PlainFormat);
        writer.Write(taskId);
        writer.WriteBinary(fingerprint);
    });

    /// <summary>Four items name the lowest format that can hold the captures, so that older readers take all that they can.</summary>
    public static void RaiseFormat(Span<byte> closure, int format) => closure[FormatPosition] = (byte)format;

    public static bool StartsChecked(ReadOnlySpan<byte> bytes) => bytes is [CheckedHeader, ..];

    /// <summary>Whether the bytes start as the four items of <paramref name="start"/> do, in any format.</summary>
    public static bool Matches(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> start) =>
        bytes is [ShortHeader, >= PlainFormat and <= CheckedFormat, .. var rest] && rest.StartsWith(start[(FormatPosition + 1)..]);

    /// <summary>Refuses stored bytes that are damaged or in a later format. Nothing in them is trusted before this.</summary>
    /// <returns>Whether they are protected.</returns>
    public static bool Verify(ReadOnlyMemory<byte> bytes, string expectedId)
    {
        var span = bytes.Span;
        if (span is [ShortHeader, >= PlainFormat and < CheckedFormat, ..])
            return false;

        var isIntact = Checksum.Holds(span);
        if (isIntact && span is [CheckedHeader or ShortHeader, CheckedFormat, ..])
            return span[0] == ShortHeader;

        // Every later format will end in the same checksum, so a number that has none behind it is damage.
        var format = ReadHead(bytes, expectedId).Format;
        if (format > CheckedFormat && isIntact)
        {
            throw new SafeTaskSerializationException(expectedId, "",
                $"the bytes are in format {format}, and this version of SafeTasks reads up to {CheckedFormat}. Update the package.")
            {
                MayNeedNewerBuild = true,
            };
        }

        if (format >= CheckedFormat && !isIntact)
            throw new SafeTaskSerializationException(expectedId, "", "the bytes are truncated or corrupt: their checksum does not fit.");

        return Read(bytes, expectedId).Format < CheckedFormat ? false : throw Foreign(expectedId);
    }

    public static Envelope Open(ReadOnlyMemory<byte> bytes, TaskDefinition task)
    {
        var envelope = Read(bytes, task.Id);
        return envelope.TaskId == task.Id
            ? envelope
            : throw new SafeTaskSerializationException(
                task.Id, "", $"the bytes hold a closure of another task, '{Printable(envelope.TaskId)}'.");
    }

    /// <summary>Takes apart bytes that are not protected. It does not look at their checksum.</summary>
    public static Envelope Read(ReadOnlyMemory<byte> bytes, string expectedId)
    {
        var (length, format, id, rest) = ReadHead(bytes, expectedId);
        var isChecked = (length, format) is (CheckedLength, CheckedFormat);
        try
        {
            var reader = new MessagePackReader(rest);
            var fingerprint = reader.ReadBytes();
            var start = (int)reader.Consumed;
            var hasCaptures = reader.NextMessagePackType == MessagePackType.Array;
            reader.SkipValue();
            var captures = rest[start..(int)reader.Consumed];
            var shapes = isChecked ? reader.ReadBytes() : ReadOnlySequence<byte>.Empty;
            var isWhole = isChecked
                ? rest.Length - reader.Consumed == Checksum.Length
                : reader.End && length == ShortLength && format <= CheckedFormat;
            if (isWhole && hasCaptures && fingerprint is not null && shapes is not null)
                return new(format, id, fingerprint.Value.ToArray(), captures) { IsChecked = isChecked, Shapes = shapes.Value.First };
        }
        catch (Exception error) when (IsMisread(error))
        {
            // Reported below, without the inner exception, which may quote the bytes.
        }

        throw Foreign(expectedId);
    }

    /// <summary>What every format starts with, and the bytes after it.</summary>
    public static (int Length, int Format, string TaskId, ReadOnlyMemory<byte> After) ReadHead(
        ReadOnlyMemory<byte> bytes, string expectedId)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            if (reader.ReadArrayHeader() is >= ShortLength and var length
                && reader.ReadInt32() is >= PlainFormat and var format
                && reader.ReadString() is { } id)
            {
                return (length, format, id, bytes[(int)reader.Consumed..]);
            }
        }
        catch (Exception error) when (IsMisread(error))
        {
            // As above.
        }

        throw Foreign(expectedId);
    }

    public static SafeTaskSerializationException Foreign(string taskId) =>
        new(taskId, "", "the bytes are truncated, corrupt, or not a SafeTasks closure.");

    /// <summary>Text from foreign bytes, made safe for a log or a terminal.</summary>
    public static string Printable(string text, int longest = LongestIdShown) => string.Concat(text.Take(longest).Select(c =>
        char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Format
            or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
        ? '?'
        : c));

    public static bool IsMisread(Exception error) => error is not OutOfMemoryException;
}
