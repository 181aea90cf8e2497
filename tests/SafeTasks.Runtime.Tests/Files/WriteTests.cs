using System.Formats.Tar;
using System.Runtime.CompilerServices;
using System.Text;

namespace SafeTasks.Runtime.Tests.Files;

public sealed class WriteTests : ReadLinesTestBase
{
    private const string ListName = ".safetasks/parts";

    private string Out => Folder["out"];

    [Fact]
    public async Task Lines_that_look_like_something_else_at_the_start_of_a_file_read_back_unchanged()
    {
        var tar = new MemoryStream();
        using (var writer = new TarWriter(tar))
            writer.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, "a"));

        string[] lines =
        [
            "\uFEFFa", "\uFEFF", "", "a\0b\0c\0d\0e\0", "PK\u0003\u0004", "PAR1\u0015", Encoding.ASCII.GetString(tar.ToArray()),
            "\u2028\u0085", new string('x', 16_383) + "😀", new string('x', 16_384), new string('é', 100_000),
        ];

        await Engine.Parallelize(lines, partitions: lines.Length).WriteLinesAsync(Out);

        AssertLines(lines, await ReadAsync("out"));
    }

    [Fact]
    public async Task Ordinary_text_is_written_as_plain_UTF8_with_line_feeds()
    {
        await WriteAsync("é", "b");

        Assert.Equal("é\nb\n"u8, Parts().SelectMany(File.ReadAllBytes).ToArray());
    }

    [Fact]
    public async Task A_row_that_would_not_read_back_is_refused_by_name()
    {
        (string Row, string Reason)[] rows =
        [
            (null, "is null"), ("a\rb", "line break"), ("a\n", "line break"), ("a\uD83D", "lone surrogate"), ("\uDE00a", "lone surrogate"),
            (new string('x', (16 * 1024 * 1024) + 1), "which is the limit"),
        ];
        foreach (var (row, reason) in rows)
            Assert.Contains(reason, (await Assert.ThrowsAsync<SafeTaskFailedException>(() => WriteAsync("a", row))).Message);

        Assert.Empty(Directory.GetFileSystemEntries(Folder.Path));
    }

    [Fact]
    public async Task Parts_of_a_stream_read_back_in_order()
    {
        var lines = Enumerable.Range(0, 200_000).Select(number => $"{number}").Where(_ => true);

        await Engine.Parallelize(lines, partitions: 11).WriteLinesAsync(Out);

        Assert.Equal(lines, await ReadAsync("out"));
    }

    [Theory]
    [InlineData("notes.txt")]
    [InlineData("part-00007.txt")]
    [InlineData("part-00007-0123456789ab.txt")]
    [InlineData(null)]
    public async Task Overwrite_refuses_a_file_that_no_job_wrote_or_that_was_edited(string? name)
    {
        await WriteAsync("a", "b");
        var path = Folder.Write(name is null ? Parts()[0] : $"out/{name}", "my own work");

        Assert.Contains(Path.GetFileName(path), (await Assert.ThrowsAsync<IOException>(() => WriteAsync("c"))).Message);
        Assert.Equal("my own work", File.ReadAllText(path));
    }

    [Fact]
    public async Task What_is_not_read_with_the_output_stays_and_only_what_is_hidden_is_no_content()
    {
        var hidden = Folder.Write("out/.gitkeep", "kept");
        File.SetAttributes(hidden, FileAttributes.Hidden);
        Directory.CreateDirectory(Folder["out/lost+found"]);
        await Engine.Parallelize(["a"]).WriteLinesAsync(Out + Path.DirectorySeparatorChar);
        var nested = Folder.Write("other/sub/notes.txt", "kept");

        await Assert.ThrowsAsync<IOException>(() => Engine.Parallelize(["b"]).WriteLinesAsync(Folder["other"]));
        await Engine.Parallelize(["b"]).WriteLinesAsync(Folder["other"], overwrite: true);
        await Assert.ThrowsAsync<IOException>(() => Engine.Parallelize(["b"]).WriteLinesAsync(nested, overwrite: true));

        Assert.All([hidden, nested], path => Assert.Equal("kept", File.ReadAllText(path)));
        AssertLines(["a", "b"], await Engine.ReadLines([Out, Folder["other"]]).CollectAsync());
    }

    [UnixFact]
    public async Task Overwrite_refuses_to_delete_the_input_however_it_is_reached()
    {
        await WriteAsync("a", "b");
        Directory.CreateSymbolicLink(Folder["alias"], "out");
        File.CreateSymbolicLink(Folder["latest.txt"], Path.Join("alias", Path.GetFileName(Parts()[1])));
        Dataset<string>[] inputs =
        [
            Engine.ReadLines(Out), Engine.ReadLines(Folder["alias/../out/*.txt"]), Engine.ReadLines(Folder["alias"]),
            Engine.ReadLines([Folder.Write("other.txt", "c"), Folder["latest.txt"]]),
            Engine.ReadLines(Out).Map(line => (line, 1)).ReduceByKey((a, b) => a + b).Map(pair => pair.Item1),
            Engine.Parallelize(File.ReadLines(Parts()[0]).Where(line => line.Length > 0)),
        ];

        foreach (var input in inputs)
        {
            foreach (var target in new[] { Out, Folder["alias"] })
                Assert.Contains("would delete", (await Assert.ThrowsAsync<IOException>(() => input.WriteLinesAsync(target, true))).Message);
        }

        AssertLines(["a", "b"], await ReadAsync("out"));
    }

    [UnixFact]
    public async Task A_copy_of_the_output_may_be_the_input_and_a_link_to_the_folder_stays_a_link()
    {
        await WriteAsync("a", "b");
        foreach (var file in Directory.GetFiles(Out, "*", SearchOption.AllDirectories))
            Folder.Write($"copy/{Path.GetRelativePath(Out, file)}", File.ReadAllBytes(file));

        var link = Directory.CreateSymbolicLink(Folder["alias"], "out");
        await Engine.ReadLines(Folder["copy"]).Map(line => line + "!").WriteLinesAsync(link.FullName, overwrite: true);

        AssertLines(["a!", "b!"], await ReadAsync("out"));
        Assert.Equal("out", new DirectoryInfo(link.FullName).LinkTarget);
    }

    [Fact]
    public async Task While_a_job_writes_others_are_refused_and_cancelling_it_leaves_the_old_output()
    {
        await WriteAsync("old");
        using var cancellation = new CancellationTokenSource();
        var begun = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var writing = Engine.Parallelize(Endless(begun, cancellation.Token)).WriteLinesAsync(Out, overwrite: true, cancellation.Token);
        await begun.Task;

        for (var tries = 0; tries < 2; tries++)
            Assert.Contains("Another job", (await Assert.ThrowsAsync<IOException>(() => WriteAsync("other"))).Message);

        AssertLines(["old"], await ReadAsync("out/**"));
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => writing);
        AssertLines(["old"], await ReadAsync("out"));
        AssertOnePartAndNoLitter();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task After_a_driver_died_in_its_commit_readers_see_one_output_and_the_next_job_tidies_up(bool hadOutput)
    {
        await (hadOutput ? WriteAsync("a", "b") : Task.FromResult(Folder.Write($"out/{ListName}", "SafeTasks output 1\n")));
        File.AppendAllText(Path.Join(Out, ListName), "- part-00000-0123456789ab.txt 2\n- part-00001-0123456789ab.txt 2\n");
        Folder.Write("out/part-00000-0123456789ab.txt", "x\n");
        Folder.Write("out/.safetasks/run-0123456789ab/part-1", "y\n");
        Folder.Write("out/.safetasks/lock", "");

        if (hadOutput)
            AssertLines(["a", "b"], await ReadAsync("out/part-*"));
        else
            await Assert.ThrowsAsync<FileNotFoundException>(() => ReadAsync("out"));

        await Engine.Parallelize(["c"]).WriteLinesAsync(Out, overwrite: hadOutput);
        AssertLines(["c"], await ReadAsync("out"));
        AssertOnePartAndNoLitter();
    }

    [Theory]
    [InlineData("something else\n")]
    [InlineData("SafeTasks output 1\n- part-/../../mine.txt 4\n")]
    public async Task A_damaged_list_of_parts_is_named_and_deletes_nothing(string list)
    {
        var mine = Folder.Write("mine.txt", "mine");
        Folder.Write($"out/{ListName}", list);

        Assert.Contains(Folder[$"out/{ListName}"], (await Assert.ThrowsAsync<IOException>(() => WriteAsync("a"))).Message);
        Assert.True(File.Exists(mine));
    }

    [Fact]
    public async Task A_worker_that_does_not_see_the_folder_says_so()
    {
        var writing = Engine.Parallelize(AfterRemoving()).WriteLinesAsync(Out);

        Assert.Contains("does not see the driver's folder", (await Assert.ThrowsAsync<SafeTaskFailedException>(() => writing)).Message);

        IEnumerable<string> AfterRemoving()
        {
            Directory.Delete(Directory.GetDirectories(Folder["out/.safetasks"]).Single());
            yield return "a";
        }
    }

    [Fact]
    public async Task A_stuck_attempt_that_writes_on_adds_nothing()
    {
        await using var engine = new LocalEngine(new() { Parallelism = 2, AttemptTimeout = TimeSpan.FromSeconds(1), RetryDelay = default });
        var release = Folder["release"];

        await engine.Parallelize(["a", "b"], partitions: 1).Map(new WriteTasks.StickClosure(release)).WriteLinesAsync(Out);
        File.WriteAllText(release, "");
        await engine.DisposeAsync();

        AssertLines(["a", "b"], await ReadAsync("out"));
        AssertOnePartAndNoLitter();
    }

#nullable enable
    [Fact]
    public async Task Rows_that_may_be_null_by_their_type_are_written_without_a_warning()
    {
        await Engine.Parallelize<string?>(["a"]).WriteLinesAsync(Folder["maybe"]);
        await Engine.Parallelize<string>(["b"]).WriteLinesAsync(Folder["surely"]);

        AssertLines(["a", "b"], await ReadAsync("*"));
    }
#nullable restore

    private static async IAsyncEnumerable<string> Endless(
        TaskCompletionSource begun, [EnumeratorCancellation] CancellationToken token)
    {
        yield return "new";
        begun.SetResult();
        await Task.Delay(Timeout.Infinite, token);
    }

    private void AssertOnePartAndNoLitter() => AssertLines(
        [Folder["out/.safetasks"], Folder[$"out/{ListName}"], Assert.Single(Parts())],
        Directory.GetFileSystemEntries(Out, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal));

    private Task WriteAsync(params string[] lines) => Engine.Parallelize(lines).WriteLinesAsync(Out, overwrite: true);

    private string[] Parts() => [.. Directory.GetFiles(Out, "part-*").Order(StringComparer.Ordinal)];
}

internal static partial class WriteTasks
{
    [DistributedTask]
    public static partial string Stick(string line, [Capture] string release, TaskContext context)
    {
        while (context.Attempt == 1 && line == "b" && !File.Exists(release))
            Thread.Sleep(20);

        return line;
    }
}
