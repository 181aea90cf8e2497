using System.Diagnostics;
using System.IO.Compression;
using System.Text;

namespace LogStats.Tests;

public sealed class LogStatsTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("LogStatsTests-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task The_bundled_log_is_summed_up_and_its_server_errors_are_saved()
    {
        var (exitCode, output, _) = await RunAsync();

        Assert.Equal(0, exitCode);
        Assert.Equal(
            [
                "27 requests, 134258 bytes sent, 1 line(s) not understood",
                "By status:", "18 200", "2 302", "3 304", "2 404", "1 500", "1 503",
                "Top pages:", "6 /", "6 /shop", "3 /shop/kettle", "2 /cart", "1 /about",
            ],
            output[..^1]);
        var saved = Directory.GetFiles(output[^1]["Server errors: ".Length..]).SelectMany(File.ReadLines);
        Assert.Equal(["500 POST /checkout", "503 POST /checkout"], saved.Select(line => line.Split(' ', 3)[2]).Order());
    }

    [Fact]
    public async Task Rotated_logs_are_one_input_and_their_text_never_commands_the_terminal()
    {
        File.WriteAllText(Path.Combine(_folder.FullName, "access.log"), Line("/café") + "\r\n" + Line("/\e[2J"), Encoding.Unicode);
        using (var gzip = new GZipStream(File.Create(Path.Combine(_folder.FullName, "access.log.1.gz")), CompressionMode.Compress))
            gzip.Write(Encoding.UTF8.GetBytes(Line("/café?q=1")));

        var (_, output, _) = await RunAsync("access.log*");

        Assert.Equal(["2 requests, 20 bytes sent, 1 line(s) not understood", "By status:", "2 200", "Top pages:", "2 /café"], output[..^1]);

        static string Line(string path) => $"::1 - ann [01/Mar/2026:09:00:00 +0100] \"GET {path} HTTP/2.0\" 200 10\r\n";
    }

    [Theory]
    [InlineData("No file matches", "*.log")]
    [InlineData("Usage", "a.log", "b.log")]
    public async Task A_bad_command_is_one_line_and_a_failure(string message, params string[] args)
    {
        var (exitCode, output, errors) = await RunAsync(args);

        Assert.Equal(1, exitCode);
        Assert.StartsWith(message, Assert.Single(errors));
        Assert.Empty(output);
    }

    private async Task<(int ExitCode, string[] Output, string[] Errors)> RunAsync(params string[] args)
    {
        using var process = Process.Start(new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "LogStats.dll"), .. args])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["TMPDIR"] = _folder.FullName, ["TMP"] = _folder.FullName },
        });
        var text = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, Lines(text[0]), Lines(text[1]));

        static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }
}
