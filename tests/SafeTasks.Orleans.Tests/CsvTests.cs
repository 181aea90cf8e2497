using SafeTasks.Generated;

namespace SafeTasks.Cluster.Tests;

public sealed class CsvTests : InProcessCluster
{
    [Fact]
    public async Task The_catalog_of_the_calling_assembly_is_all_that_silos_need()
    {
        await StartWorkerAsync("first", SafeTasksOrleansTestsTasks.Catalog);
        await StartWorkerAsync("second", SafeTasksOrleansTestsTasks.Catalog);
        await using var engine = await ConnectAsync();
        var folder = Directory.CreateTempSubdirectory("safetasks-csv");
        try
        {
            var (input, output) = (Path.Join(folder.FullName, "in.csv"), Path.Join(folder.FullName, "out"));
            File.WriteAllText(input, "Text;Price\n\"a\nb\";1,234\nc;free\n=5\" disk;2,5\n");
            Line[] expected = [new("a\nb", 1.234m), new("=5\" disk", 2.5m)];
            var failed = new FailedRows(max: 1);
            var german = new CsvOptions { Culture = new("de-DE") };

            await engine.ReadCsv<Line>(input, partitions: 12).SkipFailedRows<FormatException>(failed).WriteCsvAsync(output);

            Assert.Equal(expected, await engine.ReadCsv<Line>(output).CollectAsync());
            Assert.Equal((4, "c;free"), (failed[0].Line, failed[0].Text));
            Assert.Equal(expected[..1], await engine.ReadCsv<Line>(input, german).TakeAsync(1));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    internal sealed record Line(string Text, decimal Price);
}
