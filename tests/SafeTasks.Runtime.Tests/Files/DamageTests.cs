using System.Text;

namespace SafeTasks.Runtime.Tests.Files;

public sealed class DamageTests : ReadLinesTestBase
{
    private static readonly byte[] Damaged = [.. "café\na"u8, 0xFF, .. "b\nlast"u8];

    [Theory]
    [InlineData("?")]
    [InlineData("")]
    [InlineData("\uFFFD")]
    [InlineData("<damaged\nbyte>")]
    public async Task A_fallback_that_the_caller_chose_replaces_invalid_bytes_with_or_without_a_mark(string replacement)
    {
        var lenient = Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback(replacement));
        Folder.Write("a.txt", Damaged);
        Folder.Write("b.txt", [.. Encoding.UTF8.Preamble, .. Damaged]);

        string[] lines = ["café", $"a{replacement}b", "last"];
        AssertLines([.. lines, .. lines], await ReadAsync(".", lenient, partitions: 9));
    }

    [Fact]
    public async Task A_fallback_that_came_with_the_encoding_replaces_nothing()
    {
        Folder.Write("a.txt", Damaged);

        foreach (var encoding in new[] { Encoding.UTF8, new UTF8Encoding(false), Encoding.Default, Encoding.ASCII })
            Assert.Contains("DecoderReplacementFallback", await RefusalAsync("a.txt", encoding));
    }

    [Fact]
    public async Task Latin1_gets_through_a_file_with_a_mark_and_other_encodings_are_not_suggested_for_it()
    {
        Folder.Write("a.txt", [.. Encoding.UTF8.Preamble, .. Damaged]);

        AssertLines(["café", "a\uFFFDb", "last"], await ReadAsync("a.txt", Encoding.Latin1));
        Assert.DoesNotContain("pass that Encoding", await RefusalAsync("a.txt", Named("windows-1252")));
    }

    [Fact]
    public async Task Lines_before_the_damage_are_given()
    {
        var lines = Engine.ReadLines(Folder.Write("a.txt", Damaged), partitions: 1);

        AssertLines(["café"], await lines.TakeAsync(1));
    }

    [Fact]
    public async Task A_replacement_character_in_the_file_is_no_damage_and_whole_blocks_of_damage_are_one_line()
    {
        var path = Folder.Write("a.txt", [.. "\uFFFD\uE000\n"u8, .. Enumerable.Repeat((byte)0xFF, 200_000), .. "\n\uFFFD"u8]);
        var failed = new FailedRows(max: 1);

        AssertLines(["\uFFFD\uE000", "\uFFFD"], await Engine.ReadLines(path).SkipFailedRows<InvalidDataException>(failed).CollectAsync());
        Assert.Contains("line 2 (byte 7)", failed[0].ExceptionMessage);
    }

    [Fact]
    public async Task A_fault_of_the_whole_file_is_not_skipped_as_a_row()
    {
        var path = Folder.Write("a.gz", Behaviour.TempFolder.Gzip([.. Enumerable.Repeat((byte)'\n', 200_000)])[..^9]);
        var lines = Engine.ReadLines(path).SkipFailedRows<InvalidDataException>(new FailedRows(max: 10));

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => lines.CountAsync());

        Assert.Contains("incomplete gzip", error.Message);
        Assert.Null(error.Line);
    }

    [Fact]
    public async Task A_task_that_fails_after_its_file_has_gone_is_still_what_is_reported()
    {
        var path = Folder.Write("a.txt", "good\ngood\nbad\n");
        await using var engine = new LocalEngine(new LocalEngineOptions { Parallelism = 1, MaxAttempts = 1 });
        var lines = engine.ReadLines(path, partitions: 2).Map(new DamageTasks.DeleteAndFailClosure(path));

        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => lines.CountAsync());

        Assert.Equal((typeof(FormatException).FullName, path), (error.ExceptionType, error.File));
    }

    [Fact]
    public void A_separator_must_be_text_of_a_sensible_length() => Assert.All(
        ["", "\uD800", new string('x', 1025)],
        text => Assert.Throws<ArgumentException>("separator", () => Engine.ReadLines("a.txt", separator: text)));
}

internal static partial class DamageTasks
{
    [DistributedTask]
    public static partial string DeleteAndFail(string line, [Capture] string path)
    {
        if (line != "bad")
            return line;

        File.Delete(path);
        throw new FormatException();
    }
}
