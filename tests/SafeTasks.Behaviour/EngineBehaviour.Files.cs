using System.Text;

namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    [Theory]
    [InlineData(null)]
    [InlineData(9)]
    public async Task Lines_of_files_saved_in_different_ways_come_once_and_in_order(int? partitions)
    {
        using var folder = new TempFolder();
        string[] lines = [.. Enumerable.Range(0, 400).Select(i => i % 9 == 4 ? "" : $"{i} größer")];
        folder.Write("1.log", Encoding.Latin1.GetBytes(string.Join('\n', lines)));
        folder.Write("2.log", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(string.Join("\r\n", lines) + "\r\n")]);
        folder.Write("3.log.gz", TempFolder.Gzip([.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(string.Join('\r', lines))]));

        var rows = Engine.ReadLines(folder.Path, Encoding.Latin1, partitions);

        Assert.Equal([.. lines, .. lines, .. lines], await rows.CollectAsync());
        Assert.Equal([.. lines, .. lines, .. lines], await rows.ToAsyncEnumerable().ToListAsync());
        Assert.Equal(lines[..3], await rows.TakeAsync(3));
        Assert.Equal(3 * lines.Count(line => line.Length > 0), await rows.Filter(new FileTasks.HasTextClosure()).CountAsync());
    }

    [Fact]
    public async Task Progress_counts_the_lines_that_were_read_and_the_callers_counters_do_not()
    {
        using var folder = new TempFolder();
        var path = folder.Write("a.txt", string.Concat(Enumerable.Repeat("word\n\n", 50)));
        var reports = new Reports();
        var counters = new TaskCounters();

        await Engine.ReadLines(path, partitions: 4).Filter(new FileTasks.HasTextClosure())
            .WithProgress(reports).WithCounters(counters).CountAsync();

        Assert.Equal((4, 4, 100L), (reports.Count, reports[^1].TotalPartitions, reports[^1].CompletedRows));
        Assert.Equal(100, reports.Sum(report => report.PartitionRows));
        Assert.Empty(counters.ToDictionary());
    }

    [Fact]
    public async Task Invalid_bytes_fail_at_once_with_the_file_and_the_line_and_none_of_its_text()
    {
        using var folder = new TempFolder();
        var path = folder.Write("a.txt", [.. "one\r\ntwo\rthree\nsecret"u8, 0xE9, .. " four\n"u8]);

        var error = await FailsAsync(Engine.ReadLines(path, partitions: 3).CountAsync());

        Assert.Contains($"'{path}' is not valid utf-8 at line 4 (byte 21)", error.Message);
        Assert.Equal(1, error.Attempts);
        Assert.DoesNotContain("secret", error.ToString());
        Assert.DoesNotContain("[E9]", error.ToString());
    }

    [Fact]
    public async Task Several_paths_a_separator_and_a_replacement_reach_the_workers()
    {
        using var folder = new TempFolder();
        string[] paths = [folder.Write("b.txt", [.. "one\n1||tw"u8, 0xFF, .. "|||three"u8]), folder.Write("a.txt", "four||")];
        var lenient = Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("?"));
        var failed = new FailedRows(max: 1);

        var strict = Engine.ReadLines(paths, partitions: 5, separator: "||").SkipFailedRows<InvalidDataException>(failed);

        Assert.Equal(["one\n1", "tw?", "|three", "four"], await Engine.ReadLines(paths, lenient, 5, "||").CollectAsync());
        Assert.Equal(["one\n1", "|three", "four"], await strict.CollectAsync());
        Assert.Equal((paths[0], 2), (failed[0].File, failed[0].Line));
    }

    [Fact]
    public async Task A_file_that_changes_while_it_is_read_fails_at_once()
    {
        using var folder = new TempFolder();
        var path = folder.Write("a.txt", "grow\n" + string.Concat(Enumerable.Repeat("more\n", 100_000)));

        var error = await FailsAsync(Engine.ReadLines(path, partitions: 1).ForEachAsync(new FileTasks.TamperClosure(path)));

        Assert.Contains($"'{path}' has changed since the job began", error.Message);
        Assert.Equal(1, error.Attempts);
    }

    [Fact]
    public async Task A_file_that_the_worker_lacks_is_named_once_each_worker_has_tried()
    {
        using var folder = new TempFolder();
        folder.Write("a.txt", "delete\n" + string.Concat(Enumerable.Repeat("more\n", 100_000)));
        var path = folder.Write("b.txt", "gone\n");

        var error = await FailsAsync(Engine.ReadLines(folder.Path, partitions: 1).ForEachAsync(new FileTasks.TamperClosure(path)));

        Assert.Contains($"The worker has no file '{path}'", error.Message);
        Assert.InRange(error.Attempts, 1, Workers);
    }
}

internal static partial class FileTasks
{
    [DistributedTask]
    public static partial bool HasText(string line) => line.Length > 0;

    [DistributedTask]
    public static partial void Tamper(string command, [Capture] string path)
    {
        if (command == "grow")
            File.AppendAllText(path, "later\n");
        else if (command == "delete")
            File.Delete(path);
    }
}
