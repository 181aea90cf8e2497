using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace SafeTasks.Benchmarks.Engine;

/// <summary>Reads a file of sales as records, and adds up their amounts.</summary>
internal static class CsvReading
{
    private const int Megabyte = 1024 * 1024;
    private const int SmallMegabytes = 50;
    private const int LargeMegabytes = 500;

    [Benchmark]
    public static async IAsyncEnumerable<Figure> ReadCsv(Timing timing)
    {
        await using var engine = new LocalEngine();
        using var small = new SalesFile(SmallMegabytes);
        for (var i = 0; i < 2; i++)
        {
            if (await OursAsync(engine, small.Path) != Peer(small.Path))
                throw new InvalidOperationException("The totals differ.");
        }

        var megabytes = timing.IsShort ? SmallMegabytes : LargeMegabytes;
        using (var file = new SalesFile(megabytes))
        {
            var ratio = await Timing.RatioAsync(
                () => timing.SecondsForUnitAsync(Work.Async(() => OursAsync(engine, file.Path))),
                () => timing.SecondsForUnitAsync(Work.Sync(() => Peer(file.Path))),
                rounds: 3);
            var work = $"Records from a {megabytes} MB file with `ReadCsv`";
            yield return Figure.Ratio(work, "CsvHelper 33's `GetRecords`", ratio, target: 0.35);
        }

        var growth = await NewProcess.CallAsync(LargePeakAsync) / await NewProcess.CallAsync(SmallPeakAsync);
        yield return Figure.Amount($"Peak memory for {LargeMegabytes} MB of CSV", growth, $"times that for {SmallMegabytes} MB", 1.2);
    }

    private static Task<decimal> OursAsync(LocalEngine engine, string path) =>
        engine.ReadCsv<Sale>(path).Map(sale => sale.Quantity * sale.UnitPrice).ReduceAsync((a, b) => a + b);

    private static decimal Peer(string path)
    {
        using var text = new StreamReader(path);
        using var csv = new CsvHelper.CsvReader(text, CultureInfo.InvariantCulture);
        return csv.GetRecords<Sale>().Sum(sale => sale.Quantity * sale.UnitPrice);
    }

    private static Task<double> SmallPeakAsync() => PeakAsync(SmallMegabytes);

    private static Task<double> LargePeakAsync() => PeakAsync(LargeMegabytes);

    private static async Task<double> PeakAsync(int megabytes)
    {
        await using var engine = new LocalEngine();
        using var file = new SalesFile(megabytes);
        await OursAsync(engine, file.Path);
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64;
    }

    internal sealed record Sale(long Id, DateOnly SoldOn, string Customer, string Note, int Quantity, decimal UnitPrice);

    /// <summary>One note in four is quoted, and half of those have a line break.</summary>
    private sealed class SalesFile : IDisposable
    {
        private static readonly string[] Notes =
        [
            "", "paid by card", "gift wrap", "collected in Zürich", "second order", "on account",
            "\"ring, then wait\"", "\"fragile\nthis side up\"",
        ];

        public SalesFile(int megabytes)
        {
            var random = new Random(1);
            var rows = new StringBuilder();
            while (rows.Length < Megabyte)
            {
                var day = new DateOnly(2024, 1, 1).AddDays(random.Next(366));
                var note = Notes[random.Next(Notes.Length)];
                rows.Append(CultureInfo.InvariantCulture, $"{random.Next()},{day:O},Customer {random.Next(5000)},");
                rows.Append(CultureInfo.InvariantCulture, $"{note},{random.Next(1, 50)},{random.Next(99999) / 100m}\n");
            }

            var bytes = Encoding.UTF8.GetBytes(rows.ToString());
            using var file = File.Create(Path);
            file.Write("Id,SoldOn,Customer,Note,Quantity,UnitPrice\n"u8);
            for (var i = 0; i < megabytes; i++)
                file.Write(bytes);
        }

        public string Path { get; } = System.IO.Path.GetTempFileName();

        public void Dispose() => File.Delete(Path);
    }
}
