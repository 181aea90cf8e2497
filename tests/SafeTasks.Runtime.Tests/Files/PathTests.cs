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

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Links need a privilege on Windows." : null;
    }
}
