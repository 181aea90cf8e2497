namespace SafeTasks.Behaviour;

public abstract partial class EngineBehaviour
{
    private static readonly string[] LinesToWrite = [.. Enumerable.Range(0, 300).Select(i => i % 7 == 3 ? "" : $"{i} größer 😀")];

    [Fact]
    public async Task Written_lines_read_back_in_order_and_a_second_run_replaces_them_only_if_asked()
    {
        using var folder = new TempFolder();
        var few = Engine.Parallelize(LinesToWrite[..5], partitions: 2);

        await Engine.Parallelize(LinesToWrite, partitions: 12).WriteLinesAsync(folder["out"]);
        await Assert.ThrowsAsync<IOException>(() => few.WriteLinesAsync(folder["out"]));
        Assert.Equal(LinesToWrite, await Engine.ReadLines(folder["out"]).CollectAsync());

        await few.WriteLinesAsync(folder["out"], overwrite: true);
        Assert.Equal(LinesToWrite[..5], Directory.GetFiles(folder["out"]).Order().SelectMany(File.ReadLines));
    }

    [Fact]
    public async Task An_attempt_that_fails_halfway_leaves_no_partial_or_double_part()
    {
        using var folder = new TempFolder();
        string[] lines = [new string('x', 200_000), "fail once", "a", new string('y', 200_000), "fail once", "b"];

        await Engine.Parallelize(lines, partitions: 2).Map(new WritingTasks.FailClosure()).WriteLinesAsync(folder.Path);

        Assert.Equal(lines, await Engine.ReadLines(folder.Path).CollectAsync());
        Assert.Equal(3, Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public async Task A_job_that_fails_leaves_the_old_output_whole_and_nothing_else()
    {
        using var folder = new TempFolder();
        await Engine.Parallelize(LinesToWrite, partitions: 3).WriteLinesAsync(folder["old"]);
        var before = Directory.GetFileSystemEntries(folder.Path, "*", SearchOption.AllDirectories).Order().ToList();
        var failing = Engine.Parallelize(["a", "b", "fail"], partitions: 3).Map(new WritingTasks.FailClosure());

        await FailsAsync(failing.WriteLinesAsync(folder["old"], overwrite: true));
        await FailsAsync(failing.WriteLinesAsync(folder["new/nested"]));

        Assert.Equal(before, Directory.GetFileSystemEntries(folder.Path, "*", SearchOption.AllDirectories).Order());
        Assert.Equal(LinesToWrite, await Engine.ReadLines(folder["old"]).CollectAsync());
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public async Task An_empty_dataset_is_written_and_reads_back_as_no_rows(int? partitions)
    {
        using var folder = new TempFolder();

        await Engine.Parallelize(Array.Empty<string>(), partitions).WriteLinesAsync(folder["out"]);

        Assert.Empty(await Engine.ReadLines(folder["out"]).CollectAsync());
    }

    [Fact]
    public async Task A_row_that_is_not_one_line_fails_at_once_and_is_not_quoted()
    {
        using var folder = new TempFolder();

        var error = await FailsAsync(Engine.Parallelize(["a", "secret\nb"], partitions: 1).WriteLinesAsync(folder["out"]));

        Assert.Contains("holds a line break", error.Message);
        Assert.Equal((1, 1), (error.Attempts, error.RowIndex));
        Assert.DoesNotContain("secret", error.ToString());
    }
}

internal static partial class WritingTasks
{
    [DistributedTask]
    public static partial string Fail(string line, TaskContext context) =>
        line == "fail" || (line == "fail once" && context.Attempt == 1) ? throw new InvalidOperationException() : line;
}
