using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>A range of a file, with what the ranges before it have shown.</summary>
/// <param name="Bytes">It stands for the lines that begin in these bytes.</param>
/// <param name="FirstLine">The number of its first line.</param>
/// <param name="EndLine">The number of the line after its last.</param>
/// <param name="StartsInQuotes">Whether its first line goes on with a cell that began earlier.</param>
internal sealed record CsvRange(FileRange Bytes, long FirstLine, long EndLine, bool StartsInQuotes)
{
    public static RowType<CsvRange> RowType { get; } =
        CompilerServices.RowType.Of(new Formatter(), $"CsvRange1 {FileRangeFormatter.Fingerprint}", isImmutable: true);

    private sealed class Formatter : WireFormatter<CsvRange>
    {
        private const int Members = 4;

        private readonly FileRangeFormatter _bytes = new();

        public override void Write(ref WireWriter writer, CsvRange value, WriteContext context)
        {
            writer.WriteArrayHeader(Members);
            _bytes.Write(ref writer, value.Bytes, context);
            writer.Write(value.FirstLine);
            writer.Write(value.EndLine);
            writer.Write(value.StartsInQuotes);
        }

        public override CsvRange Read(ref WireReader reader, ReadContext context)
        {
            context.Require(reader.ReadArrayHeader() == Members);
            var bytes = _bytes.Read(ref reader, context);
            return new(bytes, FirstLine: reader.ReadInt64(), EndLine: reader.ReadInt64(), StartsInQuotes: reader.ReadBoolean());
        }
    }
}
