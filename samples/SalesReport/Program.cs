using SafeTasks;
using SalesReport;

if (args is [_, _, ..] or [['-', ..] or ""])
    return Fail("Usage: SalesReport [FOLDER]. The folder holds sales.csv and products.csv.");

var folder = args is [var given] ? given : Directory.CreateTempSubdirectory("SalesReport-").FullName;
if (args is [])
    MadeUpSales.WriteTo(folder);

await using var engine = new LocalEngine();
var failed = new FailedRows(max: 100);
try
{
    await Report.WriteAsync(engine, folder, failed);
}
catch (Exception error) when (error is SafeTaskFailedException or IOException or UnauthorizedAccessException or ArgumentException)
{
    return Fail(error.Message);
}

foreach (var row in failed)
    Console.WriteLine(AsText($"Left out line {row.Line}: {row.ExceptionMessage}"));

var report = Path.Join(folder, "report");
foreach (var (region, margin) in await engine.ReadCsv<RegionMargin>(report).CollectAsync())
    Console.WriteLine(FormattableString.Invariant($"{region,-8}{margin,16:N2}"));

Console.WriteLine(AsText($"Report: {report}"));
return 0;

static int Fail(string message)
{
    Console.Error.WriteLine(AsText(message));
    return 1;
}

// Nothing from a file may be taken as a command to the terminal.
static string AsText(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));
