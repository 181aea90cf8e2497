using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests.Files;

public sealed class ArchiveTests : ReadLinesTestBase
{
    [Theory]
    [InlineData(TarEntryFormat.V7)]
    [InlineData(TarEntryFormat.Ustar)]
    [InlineData(TarEntryFormat.Pax)]
    [InlineData(TarEntryFormat.Gnu)]
    public async Task Every_kind_of_tar_is_refused(TarEntryFormat format)
    {
        var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes, format))
            tar.WriteEntry(Folder.Write("a.log", "one\n"), "a.log");

        await AssertRefusedAsync(bytes.ToArray(), "a tar archive");
    }

    [Theory]
    [InlineData("a.log", "a zip archive")]
    [InlineData("[Content_Types].xml", "an Office document")]
    [InlineData(null, "a zip archive")]
    public async Task Zip_is_refused(string? entry, string expected)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
            _ = entry is null ? null : zip.CreateEntry(entry);

        await AssertRefusedAsync(bytes.ToArray(), expected);
    }

    [Theory]
    [InlineData("425A6839314159265359A1B2C3D400", "a bzip2")]
    [InlineData("425A683917724538509000000000", "a bzip2")]
    [InlineData("FD377A585A000004", "an xz")]
    [InlineData("28B52FFD2400", "a zstd")]
    [InlineData("377ABCAF271C0004", "a 7z")]
    [InlineData("526172211A070100", "a rar")]
    [InlineData("5041523115041520", "a Parquet")]
    [InlineData("D0CF11E0A1B11AE1", "an Office")]
    public Task Other_formats_are_known_by_their_first_bytes(string hex, string expected) =>
        AssertRefusedAsync(Convert.FromHexString(hex), expected);

    [Theory]
    [InlineData("PK,name")]
    [InlineData("PAR1,PAR2,PAR1")]
    [InlineData("BZh91AY&SY begins a bzip2 file")]
    [InlineData("Rar! said the lion")]
    [InlineData("Obj\u0001a field of Hive")]
    [InlineData("7z")]
    public async Task Text_that_comes_close_is_read_whatever_its_name(string start)
    {
        string[] lines = [start, "ustar".PadLeft(261 - start.Length, '0'), new string('0', 600)];
        Folder.Write("a.zip", string.Join('\n', lines));

        AssertLines(lines, await ReadAsync("a.zip"));
    }

    [Fact]
    public async Task Gzip_within_gzip_is_refused()
    {
        Folder.Write("a.gz", TempFolder.Gzip(TempFolder.Gzip("one"u8)));

        Assert.Contains("within another", await RefusalAsync("a.gz", Encoding.Latin1));
    }

    private async Task AssertRefusedAsync(byte[] bytes, string expected)
    {
        Folder.Write("plain.txt", bytes);
        Folder.Write("packed.gz", TempFolder.Gzip(bytes));

        Assert.Contains($"is not text but {expected}", await RefusalAsync("plain.txt", Encoding.Latin1, partitions: 3));
        Assert.Contains($"is not text but {expected}", await RefusalAsync("packed.gz"));
    }
}
