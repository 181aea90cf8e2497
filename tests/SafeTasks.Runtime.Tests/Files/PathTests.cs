using System.Text;

namespace SafeTasks.Runtime.Tests.Files;

public sealed class PathTests : ReadLinesTestBase
{
    public PathTests()
    {
        // Each file's one line is its own name.
        foreach (var name in new[] { "b.log", "a.log", "a.log.1", "B.txt", "2025/01/x.log", "2025/y.log", "2026/y.log", "[1]/z.txt" })
            Folder.Write(name, name);

        File.SetAttributes(Folder.Write(".hidden.log", ".hidden.log"), FileAttributes.Hidden);
        Folder.Write("empty.log", "");
    }

    [Theory]
    [InlineData("a.log", "a.log")]
    [InlineData("empty.log")]
    [InlineData(".", "B.txt", "a.log", "a.log.1", "b.log")]
    [InlineData("2025/", "2025/y.log")]
    [InlineData("*.log", "a.log", "b.log")]
    [InlineData("?.log*", "a.log", "a.log.1", "b.log")]
    [InlineData(".*.log", ".hidden.log")]
    [InlineData("202?/y.log", "2025/y.log", "2026/y.log")]
    [InlineData("**/*.log", "2025/01/x.log", "2025/y.log", "2026/y.log", "a.log", "b.log")]
    [InlineData("2025/**", "2025/01/x.log", "2025/y.log")]
    [InlineData("**/**/x.log", "2025/01/x.log")]
    [InlineData("**.log", "2025/01/x.log", "2025/y.log", "2026/y.log", "a.log", "b.log")]
    [InlineData("2**x.log", "2025/01/x.log")]
    [InlineData("202***", "2025/01/x.log", "2025/y.log", "2026/y.log")]
    [InlineData("a**", "a.log", "a.log.1")]
    [InlineData("2025/**/*", "2025/01/x.log", "2025/y.log")]
    [InlineData("202?", "2025/y.log", "2026/y.log")]
    [InlineData("2025/*", "2025/01/x.log", "2025/y.log")]
    [InlineData("2025/*/", "2025/01/x.log")]
    [InlineData("*/01", "2025/01/x.log")]
    [InlineData("[1]/*", "[1]/z.txt")]
    public async Task A_path_stands_for_these_files_in_order(string path, params string[] files) =>
        AssertLines(files, await ReadAsync(path));

    [Theory]
    [InlineData("c.log", "There is no file or folder")]
    [InlineData("*.csv", "No file matches")]
    [InlineData("missing/*.log", "No file matches")]
    [InlineData("outer", "has no files. To read those in its subfolders, add /**")]
    public async Task No_files_is_an_error_that_names_the_path(string path, string expected)
    {
        Folder.Write("outer/inner/a.txt", "a");

        var error = await Assert.ThrowsAsync<FileNotFoundException>(() => ReadAsync(path));

        Assert.Contains(expected, error.Message);
        Assert.Contains($"'{Folder[path]}'", error.Message);
    }

    [Fact]
    public async Task Each_action_finds_the_files_as_they_are_then()
    {
        var lines = Engine.ReadLines(Path.GetRelativePath(".", Folder["2026"]));
        var before = await lines.CountAsync();
        Folder.Write("2026/y.log", "one\ntwo");
        Folder.Write("2026/z.log", "three");

        Assert.Equal((1, 3), (before, await lines.CountAsync()));
    }

    [UnixFact]
    public async Task A_link_to_a_file_is_read_and_a_circle_of_folders_is_not_followed()
    {
        File.CreateSymbolicLink(Folder["2026/latest"], "../a.log.1");
        Directory.CreateSymbolicLink(Folder["2026/again"], Folder["2026"]);

        AssertLines(["a.log.1", "2026/y.log"], await ReadAsync("2026/**", partitions: 5));
    }

    [UnixFact]
    public async Task A_broken_link_and_a_device_are_not_taken_for_empty_files()
    {
        File.CreateSymbolicLink(Folder["2026/broken"], "nowhere");

        Assert.Contains("leads to no file", (await Assert.ThrowsAsync<FileNotFoundException>(() => ReadAsync("2026"))).Message);
        Assert.Contains("has no fixed length", (await Assert.ThrowsAsync<IOException>(() => ReadAsync("/dev/zero"))).Message);
    }

    [UnixFact]
    public async Task A_relative_link_is_followed_from_where_its_folder_really_is()
    {
        File.CreateSymbolicLink(Folder["2025/01/up.txt"], "../y.log");
        Directory.CreateSymbolicLink(Folder["current"], "2025/01");
        Folder.Write("y.log", "an unrelated file");

        AssertLines(["2025/y.log"], await ReadAsync("current/*.txt"));
    }

    [UnixFact]
    public async Task Linked_folders_are_read_once_and_a_link_back_up_is_not_followed()
    {
        Directory.CreateSymbolicLink(Folder["2025/outside"], "../2026");
        Directory.CreateSymbolicLink(Folder["2025/00"], "01");
        Directory.CreateSymbolicLink(Folder["2025/01/up"], "../..");

        AssertLines(["2025/01/x.log", "2026/y.log", "2025/y.log"], await ReadAsync("2025/**/*.log"));
        AssertLines(["2025/01/x.log"], await ReadAsync("2025/0?"));
    }

    [UnixFact]
    public async Task A_link_to_itself_is_refused()
    {
        File.CreateSymbolicLink(Folder["2026/self"], "self");

        Assert.Contains("in a circle", (await Assert.ThrowsAsync<IOException>(() => ReadAsync("2026"))).Message);
    }

    [Fact]
    public async Task A_matched_folder_whose_files_all_lie_deeper_is_refused_and_an_empty_one_is_not()
    {
        Directory.CreateDirectory(Folder["2027/01"]);
        AssertLines(["2025/y.log", "2026/y.log"], await ReadAsync("202?"));

        Folder.Write("2027/01/x.log", "deep");
        var error = await Assert.ThrowsAsync<FileNotFoundException>(() => ReadAsync("202?"));
        Assert.Contains($"'{Folder["2027"]}' has no files", error.Message);
    }

    [Theory]
    [InlineData("job", "job/_other", "job/part-0")]
    [InlineData("job/**", "job/_other", "job/_tables/a", "job/part-0")]
    [InlineData("job/*", "job/_other", "job/_tables/a", "job/part-0")]
    [InlineData("job/**/part-*", "job/part-0")]
    [InlineData("job/_SUCCESS", "job/_SUCCESS")]
    [InlineData("job/_temporary/*/*", "job/_temporary/0/part-0")]
    [InlineData("none")]
    public async Task Sparks_markers_are_left_out_unless_they_are_named(string path, params string[] files)
    {
        foreach (var name in new[] { "job/part-0", "job/_SUCCESS", "job/_temporary/0/part-0", "job/_other", "job/_tables/a" })
            Folder.Write(name, name);

        Folder.Write("none/_SUCCESS", "");

        AssertLines(files, await ReadAsync(path));
    }

    [Fact]
    public async Task Several_paths_are_read_in_their_order_and_each_file_once()
    {
        List<string> paths = [Folder["b.log"], Folder["2026"], Folder["*.log"], Folder["2025/../b.log"]];
        var lines = Engine.ReadLines(paths, 3);
        paths.Clear();

        AssertLines(["b.log", "2026/y.log", "a.log"], await lines.CollectAsync());
    }

    [Fact]
    public async Task Each_of_several_paths_must_have_a_file()
    {
        var lines = Engine.ReadLines([Folder["a.log"], Folder["*.csv"]]);

        var error = await Assert.ThrowsAsync<FileNotFoundException>(() => lines.CountAsync());

        Assert.Equal(Folder["*.csv"], error.FileName);
        Assert.Throws<ArgumentException>("paths", () => Engine.ReadLines([]));
        Assert.Throws<ArgumentException>("paths", () => Engine.ReadLines(["a.log", null]));
    }

    [Fact]
    public async Task No_way_to_call_it_is_ambiguous()
    {
        var path = Folder["a.log"];
        Dataset<string>[] calls =
        [
            Engine.ReadLines(path), Engine.ReadLines(path, null), Engine.ReadLines(path, default), Engine.ReadLines(path, null, null),
            Engine.ReadLines(path, null, 2), Engine.ReadLines(path, encoding: null), Engine.ReadLines(path, partitions: null),
            Engine.ReadLines(path, Encoding.UTF8, separator: ";"), Engine.ReadLines(path, separator: ";", partitions: 2, encoding: null),
            Engine.ReadLines([path], null), Engine.ReadLines([path], partitions: 2), Engine.ReadLines([path], separator: ";"),
        ];

        foreach (var lines in calls)
            AssertLines(["a.log"], await lines.CollectAsync());

        Assert.Throws<ArgumentNullException>("path", () => Engine.ReadLines(null));
    }
}
