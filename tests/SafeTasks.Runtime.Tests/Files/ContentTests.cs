using System.IO.Compression;
using System.Text;
using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests.Files;

public sealed class ContentTests : ReadLinesTestBase
{
    private const int MaxLineLength = 16 * 1024 * 1024;

    [Theory]
    [InlineData("utf-8", "C3", "utf-8 at line 2 (byte 5)")]
    [InlineData("utf-16", "00D8", "utf-16 at line 2")]
    [InlineData("utf-16BE", "41", "utf-16BE at line 2")]
    [InlineData("utf-32", "FFFFFFFF", "utf-32 at line 2")]
    [InlineData("us-ascii", "E9", "us-ascii at line 2 (byte 2)")]
    [InlineData("shift_jis", "81", "shift_jis at line 2")]
    public async Task Half_a_character_or_a_foreign_byte_at_the_end_is_refused(string name, string hex, string expected)
    {
        var encoding = Named(name);
        Folder.Write("a.txt", [.. encoding.Preamble, .. encoding.GetBytes("a\n"), .. Convert.FromHexString(hex)]);

        Assert.Contains($"is not valid {expected}", await RefusalAsync("a.txt", encoding, partitions: 3));
    }

    [Theory]
    [InlineData("utf-16", "one\r\ntwo")]
    [InlineData("utf-16", "no line ending")]
    [InlineData("utf-16BE", "один и два\nтри и три\n")]
    [InlineData("utf-32", "one\ntwo\n")]
    public async Task Wide_text_without_a_mark_is_refused_until_its_encoding_is_given(string name, string text)
    {
        Folder.Write("a.txt", Named(name).GetBytes(text));

        Assert.Contains("without a byte-order mark", await RefusalAsync("a.txt"));
        AssertLines(text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries), await ReadAsync("a.txt", Named(name)));
    }

    [Theory]
    [InlineData("a\0b")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0after a crash")]
    [InlineData("a\0b\0c\0d\0e\nnext")]
    [InlineData("./first/file\0./second/file\0./third/file\0./fourth/file\0")]
    public async Task Other_NULs_are_text(string text)
    {
        Folder.Write("a.txt", text);

        AssertLines(text.Split('\n'), await ReadAsync("a.txt"));
    }

    [Fact]
    public void An_encoding_that_a_worker_could_not_find_is_refused() =>
        Assert.Throws<ArgumentException>("encoding", () => Engine.ReadLines("a.txt", new OwnEncoding()));

    [Fact]
    public async Task A_line_may_be_as_long_as_the_limit_and_no_longer()
    {
        var longest = Enumerable.Repeat((byte)'x', MaxLineLength).ToArray();
        Folder.Write("fits.txt", [.. "a\n"u8, .. longest, .. "\r\nb"u8]);
        Folder.Write("over.txt", [.. "a\n"u8, .. longest, .. "x\r\nb"u8]);

        Assert.Equal([1, MaxLineLength, 1], (await ReadAsync("fits.txt", partitions: 5)).Select(line => line.Length));
        Assert.Contains("more than 16777216 characters, which is the limit, at line 2", await RefusalAsync("over.txt", partitions: 5));
    }

    [Fact]
    public async Task Gzip_members_that_follow_each_other_are_one_text()
    {
        Folder.Write("a.gz", [.. TempFolder.Gzip("one\ntw"u8), .. TempFolder.Gzip("o\nthree"u8)]);

        AssertLines(["one", "two", "three"], await ReadAsync("a.gz", partitions: 4));
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Optimal)]
    public async Task Gzip_that_is_cut_short_anywhere_is_refused(CompressionLevel level)
    {
        var first = TempFolder.Gzip("one\ntwo\none\ntwo\n"u8, level);
        byte[] whole = [.. first, .. first];
        foreach (var length in Enumerable.Range(1, whole.Length - 1).Where(length => length != first.Length))
        {
            Folder.Write("a.gz", whole[..length]);

            Assert.Contains("gzip file", await RefusalAsync("a.gz"));
        }
    }

    [Fact]
    public async Task Gzip_that_is_damaged_or_is_not_gzip_is_refused()
    {
        var bytes = TempFolder.Gzip("one\ntwo\n"u8, CompressionLevel.NoCompression);
        Folder.Write("appended.gz", [.. bytes, .. "three\n"u8]);
        bytes[bytes.AsSpan().IndexOf("two"u8)]++;
        Folder.Write("damaged.gz", bytes);
        Folder.Write("plain.gz", "one\n");

        Assert.Contains("other bytes after its end", await RefusalAsync("appended.gz"));
        Assert.Contains("is a damaged gzip file", await RefusalAsync("damaged.gz"));
        Assert.Contains("is not a gzip file", await RefusalAsync("plain.gz"));
    }

    [Theory]
    [InlineData("\n", 1)]
    [InlineData("one\ntwo", 1)]
    [InlineData("one\ntwo", 20_000)]
    public async Task Zeros_after_whole_gzip_are_padding_and_hide_neither_a_cut_nor_other_bytes(string text, int count)
    {
        var bytes = TempFolder.Gzip(Encoding.UTF8.GetBytes(text));
        var zeros = new byte[count];
        Folder.Write("padded.gz", [.. bytes, .. zeros]);
        Folder.Write("cut.gz", [.. bytes[..11], .. zeros]);
        Folder.Write("before.gz", [.. bytes, 7, .. zeros]);
        Folder.Write("after.gz", [.. bytes, .. zeros, .. bytes]);

        AssertLines(text.TrimEnd().Split('\n'), await ReadAsync("padded.gz"));
        foreach (var name in new[] { "cut.gz", "before.gz", "after.gz" })
            Assert.Contains("gzip file", await RefusalAsync(name));
    }

    [Fact]
    public async Task Gzip_of_no_text_ends_in_zeros_of_its_own_and_has_no_lines()
    {
        var bytes = Convert.FromHexString("1F8B080000000000000303000000000000000000");
        Folder.Write("a.gz", bytes);
        Folder.Write("cut.gz", bytes[..^1]);

        Assert.Empty(await ReadAsync("a.gz"));
        Assert.Contains("incomplete gzip file", await RefusalAsync("cut.gz"));
    }

    [Fact]
    public async Task A_gzip_file_of_no_bytes_has_no_lines()
    {
        Folder.Write("a.gz", "");
        Folder.Write("b.gz", TempFolder.Gzip("one"u8));

        Assert.Empty(await ReadAsync("a.gz"));
        AssertLines(["one"], await ReadAsync("*.gz"));
    }

    [Fact]
    public async Task Gzip_with_zeros_after_it_is_read_wherever_a_buffer_ends()
    {
        foreach (var length in Enumerable.Range(8192 - 40, 50))
        {
            var line = new string('x', length);
            Folder.Write("a.gz", [.. TempFolder.Gzip(Encoding.UTF8.GetBytes(line), CompressionLevel.NoCompression), 0, 0, 0]);

            AssertLines([line], await ReadAsync("a.gz"));
        }
    }

    private sealed class OwnEncoding : UTF8Encoding;
}
