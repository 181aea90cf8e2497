using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;
using SafeTasks;

namespace WordIndex.Tests;

public sealed class WordIndexTests : IDisposable
{
    private const string Text = "Café au lait,\nthe CAFÉ isn’t open.\nCafe\u0301 lait\n";
    private static readonly string[] Counts = ["café 3", "lait 2", "isn't 1", "open 1"];

    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory("WordIndexTests-");

    private string Folder => _root.CreateSubdirectory("texts").FullName;

    public void Dispose() => _root.Delete(recursive: true);

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\r")]
    [InlineData("utf-32", true, "\n")]
    public void Encodings_and_line_endings_give_the_same_counts(string name, bool marked, string lineEnding)
    {
        var encoding = Encoding.GetEncoding(name);
        var path = Write("a.txt", [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Text.ReplaceLineEndings(lineEnding))]);

        var (counts, problem) = TextFiles.CountWords(path, word => word.Length > 3);

        Assert.Null(problem);
        Assert.Equal(Counts, counts.Select(pair => $"{pair.Key} {pair.Value}"));
    }

    [Theory]
    [InlineData("caf\u00E9 isn\u0092t")]
    [InlineData("caf\u00C3\u00A9 \u0093isn't\u0094")]
    [InlineData("caf\u00C3\u00A9\0isn't")]
    [InlineData("caf\u00C3\u00A9 and some more of it\n\0\0\0\0\0\0\0\0isn't")]
    public void Stray_bytes_are_read_as_Windows_1252_with_a_warning(string bytes)
    {
        var (counts, problem) = TextFiles.CountWords(Write("a.txt", Encoding.Latin1.GetBytes(bytes)), word => word is "café" or "isn't");

        Assert.Equal(["café", "isn't"], counts.Keys);
        Assert.Contains("Windows-1252", problem);
    }

    [Fact]
    public void Terminal_codes_are_not_words_and_do_not_split_one()
    {
        var path = Write("a.log", [.. "\e[1;31merror\e(B\e[m: \e[01m\e[Kwarn\e[0m\e[King \e]0;title\aagain"u8]);

        var (counts, problem) = TextFiles.CountWords(path, _ => true);

        Assert.Equal(["error", "warning", "again"], counts.Keys);
        Assert.Null(problem);
    }

    [Fact]
    public void Indexing_a_file_again_leaves_the_same_rows()
    {
        var (path, database) = (Write("it's.txt", Encoding.UTF8.GetBytes(Text)), Path.Combine(_root.FullName, "index.db"));
        IndexDatabase.Create(database);
        using var index = IndexDatabase.Open(database);
        for (var attempt = 0; attempt < 2; attempt++)
            IndexJob.IndexFile(path, 3, Broadcast.Of(new HashSet<string> { "the" }), index);

        using var total = new SqliteCommand("SELECT sum(count) FROM words", index);
        Assert.Equal(7L, total.ExecuteScalar());
    }

    [Fact]
    public async Task The_current_folder_is_indexed_without_build_output_and_doubtful_files_are_named()
    {
        Write("deep/er/a.txt", Encoding.UTF8.GetBytes(Text));
        Write("empty.txt", []);
        Write("picture.png", [.. "open"u8, 0, 1, 2]);
        Write("latin1.txt", Encoding.Latin1.GetBytes("open café au lait"));
        foreach (var ignored in new[] { "bin", "deep/obj", ".git" })
            Write($"{ignored}/b.txt", [.. "ignored"u8]);

        var run = await RunAsync();

        Assert.Equal(0, run.ExitCode);
        Assert.Equal(["café 4", "lait 3", "open 2", "isn't 1"], run.Words);
        Assert.Collection(
            run.Errors, line => Assert.Matches("latin1.txt: .*Windows-1252", line), line => Assert.Contains("picture.png: skipped", line));
        Assert.Matches(@"^\d{3} bytes", run.Find("Closure"));
        Assert.True(File.Exists(run.Find("Database")));
        Assert.NotEmpty(Directory.GetFiles(run.Find("Generated code"), "*IndexFile*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("There is no folder 'missing'.", "missing")]
    [InlineData("Usage", "--cluster")]
    [InlineData("Usage", ".", "--cluster", "0")]
    public async Task A_bad_command_is_one_line_and_a_failure(string message, params string[] args)
    {
        var run = await RunAsync(args);

        Assert.Equal(1, run.ExitCode);
        Assert.StartsWith(message, Assert.Single(run.Errors));
        Assert.Empty(run.Output);
    }

    [Fact]
    public async Task A_cluster_gives_the_same_counts_and_says_which_worker_did_what()
    {
        for (var i = 0; i < 40; i++)
            Write($"{i}.txt", Encoding.UTF8.GetBytes(Text));

        var run = await RunAsync(Folder, "--cluster", "2");

        Assert.Equal(0, run.ExitCode);
        Assert.Equal(["café 120", "lait 80", "isn't 40", "open 40"], run.Words);
        var shares = run.Output.Select(line => Regex.Match(line, @"^Worker w[12]: (\d+) file")).Where(match => match.Success);
        Assert.Equal(40, shares.Sum(share => int.Parse(share.Groups[1].Value, null)));
    }

    private string Write(string name, byte[] bytes)
    {
        var path = Path.Combine(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        File.WriteAllBytes(path, bytes);
        return path;
    }

    /// <summary>Workers share the program's standard error, so this returns only if none of them is left behind.</summary>
    private async Task<Run> RunAsync(params string[] args)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        using var process = Process.Start(new ProcessStartInfo("dotnet", [typeof(IndexJob).Assembly.Location, .. args])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["TMPDIR"] = _root.FullName, ["TMP"] = _root.FullName },
        });
        var text = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(patience.Token), process.StandardError.ReadToEndAsync(patience.Token));
        await process.WaitForExitAsync(patience.Token);
        var lines = Array.ConvertAll(text, each => each.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries));
        return new Run(process.ExitCode, lines[0], lines[1]);
    }

    private sealed record Run(int ExitCode, string[] Output, string[] Errors)
    {
        public IEnumerable<string> Words => Output.Where(line => Regex.IsMatch(line, @"^\S+ \d+$"));

        public string Find(string label) =>
            Output.Single(line => line.StartsWith($"{label}: ", StringComparison.Ordinal))[(label.Length + 2)..];
    }
}
