using System.Diagnostics;
using System.Globalization;

namespace SalesReport.Tests;

public sealed class SalesReportTests : IDisposable
{
    private static readonly string[] Regions = ["North", "South", "East", "West"];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("SalesReportTests-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task The_report_is_right_although_rows_are_bad_and_calls_fail()
    {
        var (exitCode, output) = await RunAsync();

        Assert.Equal(0, exitCode);
        var folder = Assert.Single(_folder.GetDirectories("SalesReport-*")).FullName;
        var costs = Rows(Path.Join(folder, "products.csv")).ToDictionary(cells => cells[0], cells => Number(cells[1]));
        var expected = Rows(Path.Join(folder, "sales.csv")).Where(cells => cells[4] != "n/a")
            .GroupBy(cells => Regions[(int)Number(cells[1]) % 4])
            .Select(sales => (sales.Key, sales.Sum(cells => Number(cells[3]) * (Number(cells[4]) - costs[cells[2]]))));
        var parts = Directory.GetFiles(Path.Join(folder, "report"), "*.csv").Order(StringComparer.Ordinal);
        Assert.Equal(expected, parts.SelectMany(Rows).Select(cells => (cells[0], Number(cells[1]))));
        Assert.Equal(Enumerable.Range(1, 12).Select(n => $"Left out line {(n * 25_000) + 1}"), output[..12].Select(line => line.Split(':')[0]));
    }

    [Fact]
    public async Task A_product_without_a_cost_fails_the_job_at_its_line_and_leaves_no_report()
    {
        File.WriteAllText(Path.Join(_folder.FullName, "products.csv"), "Sku,Cost\nA,1\n");
        File.WriteAllText(Path.Join(_folder.FullName, "sales.csv"), "SoldOn,Customer,Sku,Quantity,Price\n2026-01-01,1,A,1,2\n2026-01-01,1,B,1,2\n");

        var (exitCode, output) = await RunAsync(_folder.FullName);

        Assert.Equal(1, exitCode);
        Assert.Contains("at line 3 of", Assert.Single(output));
        Assert.False(Directory.Exists(Path.Join(_folder.FullName, "report")));
    }

    private static IEnumerable<string[]> Rows(string path) => File.ReadLines(path).Skip(1).Select(line => line.Split(','));

    private static decimal Number(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    private async Task<(int ExitCode, string[] Output)> RunAsync(params string[] args)
    {
        using var process = Process.Start(new ProcessStartInfo("dotnet", [Path.Join(AppContext.BaseDirectory, "SalesReport.dll"), .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TMPDIR"] = _folder.FullName, ["TMP"] = _folder.FullName },
        });
        var text = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(text).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));
    }
}
