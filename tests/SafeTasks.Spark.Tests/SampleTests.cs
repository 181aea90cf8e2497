using System.Diagnostics;
using System.Globalization;

namespace SafeTasks.Spark.Tests;

[Collection(nameof(SparkServer))]
public sealed class SampleTests(SparkServer server) : IDisposable
{
    private readonly DirectoryInfo _temporary = Directory.CreateTempSubdirectory("SampleTests-");

    public void Dispose() => _temporary.Delete(recursive: true);

    [Fact]
    public async Task SparkLogs_reports_what_its_logs_hold()
    {
        var output = await RunSampleAsync();

        var folder = Assert.Single(_temporary.GetDirectories("SparkLogs-*")).FullName;
        await using var spark = server.CreateEngine();
        var products = await spark.ReadParquet<(int Id, string Category)>(Path.Join(folder, "products")).CollectAsync();
        var categories = products.ToDictionary(product => $"/products/{product.Id}", product => product.Category);
        var expected = Directory.GetFiles(folder, "*.log").SelectMany(File.ReadLines).Select(line => line.Split(' '))
            .Where(words => categories.ContainsKey(words[2]))
            .GroupBy(words => categories[words[2]], words => int.Parse(words[3], CultureInfo.InvariantCulture))
            .OrderByDescending(statuses => statuses.Count())
            .Select(statuses => $"{statuses.Key}: {statuses.Count()} visits, {statuses.Count(status => status >= 500)} errors")
            .ToList();
        Assert.Equal(4, expected.Count);
        Assert.Equal([.. expected, $"Report: {Path.Join(folder, "traffic")}"], output);
    }

    private async Task<string[]> RunSampleAsync()
    {
        // From its own folder, as a user runs it: that folder is what it uploads.
        var sample = (string)AppContext.GetData("SparkLogs");
        using var process = Process.Start(new ProcessStartInfo("dotnet", [sample])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["SPARK_REMOTE"] = server.ConnectionString, ["TMPDIR"] = _temporary.FullName },
        });
        var text = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, text[1]);
        return text[0].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }
}
