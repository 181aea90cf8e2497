using SafeTasks.CompilerServices;

namespace SafeTasks.Engine.Files;

/// <summary>Stands for the lines that begin within some bytes of a file, wherever those lines end.</summary>
/// <param name="File">The file.</param>
/// <param name="Start">The first byte.</param>
/// <param name="End">The byte after the last.</param>
/// <param name="CodePage">The encoding that the caller gave for files without a byte-order mark.</param>
internal sealed record FileRange(ListedFile File, long Start, long End, int? CodePage)
{
    /// <summary>What ends a line. Null stands for <c>\n</c>, <c>\r\n</c> and <c>\r</c>.</summary>
    public string? Separator { get; init; }

    /// <summary>What invalid bytes are read as. Null makes them an error.</summary>
    public string? Replacement { get; init; }

    /// <summary>The same for all the ranges that were cut together, so a worker may reuse for one what it learnt from another.</summary>
    public long Listing { get; init; }
}

internal sealed class FileRangeFormatter : WireFormatter<FileRange>
{
    /// <summary>Drivers and workers compare this, so it must change with the layout or with the rule for which range has a line.</summary>
    public const string Fingerprint = "FileRange2";

    private const int Members = 9;

    public override void Write(ref WireWriter writer, FileRange value, WriteContext context)
    {
        writer.WriteArrayHeader(Members);
        Formatters.String.Write(ref writer, value.File.Path, context);
        writer.Write(value.File.Length);
        writer.Write(value.File.Written.Ticks);
        writer.Write(value.Start);
        writer.Write(value.End);
        writer.Write(value.CodePage ?? 0);
        Formatters.String.Write(ref writer, value.Separator, context);
        Formatters.String.Write(ref writer, value.Replacement, context);
        writer.Write(value.Listing);
    }

    public override FileRange Read(ref WireReader reader, ReadContext context)
    {
        context.Require(reader.ReadArrayHeader() == Members);
        var path = Formatters.String.Read(ref reader, context) ?? throw context.Corrupt();
        var file = new ListedFile(path, Length: reader.ReadInt64(), new DateTime(reader.ReadInt64(), DateTimeKind.Utc));
        var start = reader.ReadInt64();
        var end = reader.ReadInt64();
        var codePage = reader.ReadInt32();
        var separator = Formatters.String.Read(ref reader, context);
        context.Require(separator is null or { Length: > 0 and <= LineReader.MaxSeparatorLength });
        return new FileRange(file, start, end, codePage == 0 ? null : codePage)
        {
            Separator = separator,
            Replacement = Formatters.String.Read(ref reader, context),
            Listing = reader.ReadInt64(),
        };
    }
}
