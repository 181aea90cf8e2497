using System.IO.Compression;
using System.Text;

namespace SafeTasks.Csv.Tests;

public sealed class CutTests : CsvTest
{
    private static readonly string[] Pieces = ["a", "5\"", "\"", ",", ";", " ", "\n", "\r\n", "\r", "é", "\U00010000", "\n7,x\n", "\",\""];

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task Every_record_comes_once_with_its_line_for_any_cut(string encoding)
    {
        var random = new Random(1);
        for (var round = 0; round < 25; round++)
        {
            var (text, notes, badLines) = MakeFile(random, records: random.Next(1, 25));
            var path = NewPath();
            File.WriteAllText(path, text, Encoding.GetEncoding(encoding));
            foreach (var partitions in new[] { 1, 2, random.Next(3, 60) })
                await CheckAsync(path, partitions, notes, badLines);
        }
    }

    [Fact]
    public async Task A_cut_at_every_byte_changes_nothing()
    {
        var (text, notes, badLines) = MakeFile(new Random(2), records: 20);

        await CheckAsync(Save(text), Encoding.UTF8.GetByteCount(text), notes, badLines);
    }

    [Fact]
    public async Task Records_cross_the_edges_of_buffers()
    {
        var (text, notes, badLines) = MakeFile(new Random(3), records: 60_000);

        await CheckAsync(Save(text), partitions: 5, notes, badLines);
    }

    [Fact]
    public async Task Several_files_each_have_their_own_header_and_may_be_packed()
    {
        var packed = NewPath();
        using (var gzip = new GZipStream(File.Create(packed), CompressionLevel.Fastest))
            gzip.Write("Text;Id\n\"b\nb\";2\n"u8);

        string[] paths = [Save("Id,Text\n1,a\n"), packed, Save(""), Save("Id,Text"), Save("id\ttext\n3\tc")];

        Assert.Equal([new(1, "a"), new(2, "b\nb"), new(3, "c")], await Engine.ReadCsv<Note>(paths, partitions: 9).CollectAsync());
    }

    [Fact]
    public async Task Taking_the_first_rows_does_not_need_the_end_of_the_file()
    {
        var path = Save($"Id,Text\n{string.Concat(Enumerable.Range(0, 5000).Select(id => $"{id},x\n"))}1,\"never closed");

        Assert.Equal([new(0, "x"), new(1, "x")], await Engine.ReadCsv<Note>(path, partitions: 200).TakeAsync(2));
    }

    [Theory]
    [InlineData("1,a\n2,\"b\n3,c\n", "line 3: a quote in this record is still open")]
    [InlineData("1,a\n2,\"b\n3,c\n4,\"d\"\n5,e\n", "line 3: a quote in this record is not closed at the end of a cell")]
    public async Task An_unclosed_quote_is_never_skipped(string rows, string message)
    {
        foreach (var partitions in new[] { 1, 4, 30 })
            Assert.Contains(message, await FaultOf(Engine.ReadCsv<Note>(Save($"Id,Text\n{rows}"), partitions)));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(40)]
    public async Task An_unclosed_quote_is_refused_at_the_limit(int megabytes)
    {
        var path = Save($"Id,Text\n1,a\n2,\"{new string('x', megabytes << 20)}");

        Assert.Contains("line 3: the record has more than 4194304", await FaultOf(Engine.ReadCsv<Note>(path, partitions: 1)));
    }

    [Fact]
    public async Task A_record_of_just_the_limit_is_read()
    {
        var text = new string('x', (4 << 20) - 2);

        Assert.Equal([new(1, text), new(2, "b")], await Engine.ReadCsv<Note>(Save($"Id,Text\n1,{text}\n2,b")).CollectAsync());
    }

    private static (string Text, List<Note> Notes, List<long> BadLines) MakeFile(Random random, int records)
    {
        var file = new StringBuilder(random.Next(2) == 0 ? "Id,Text\n" : "The 5\" disks\r\n\r\nId,Text\r\n");
        var line = 1L + CountEndings(file.ToString());
        List<Note> notes = [];
        List<long> badLines = [];
        for (var id = 0; id < records; id++)
        {
            var text = string.Concat(random.GetItems(Pieces, random.Next(5)));
            var mayBeBare = !text.Any(",\r\n".Contains) && !text.TrimStart(' ').StartsWith('"');
            var isBad = random.Next(10) == 0;
            var cell = mayBeBare ? text : $"\"{text.Replace("\"", "\"\"")}\"";
            var record = $"{(isBad ? "bad" : id)},{cell}{random.GetItems(["\n", "\r\n", "\r", "\n\n", "\n,\n"], 1)[0]}";
            if (isBad)
                badLines.Add(line);
            else
                notes.Add(new(id, text));

            file.Append(record);
            line += CountEndings(record);
        }

        return (random.Next(2) == 0 ? file.ToString() : file.ToString().TrimEnd('\r', '\n'), notes, badLines);

        static int CountEndings(string text) => text.ReplaceLineEndings("\n").Count(character => character == '\n');
    }

    private async Task CheckAsync(string path, int partitions, List<Note> notes, List<long> badLines)
    {
        var failed = new FailedRows(max: 10_000);

        var read = await Engine.ReadCsv<Note>(path, partitions).SkipFailedRows<FormatException>(failed).CollectAsync();

        Assert.Equal(notes, read);
        Assert.Equal(badLines, failed.Select(row => (long)row.Line));
    }
}
