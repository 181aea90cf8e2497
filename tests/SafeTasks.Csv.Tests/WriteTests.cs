using System.Globalization;
using System.Numerics;

namespace SafeTasks.Csv.Tests;

public sealed class WriteTests : CsvTest
{
    private static readonly string[] Pieces = [.. "a1 '=+-@\t\r\n\",;|\0\uFEFF\uFF1D#".Select(piece => $"{piece}"), "\U00010400", "sep="];

    [Fact]
    public async Task Any_text_comes_back()
    {
        var random = new Random(1);
        var texts = Enumerable.Range(0, 3000)
            .Select(_ => random.Next(8) == 0 ? null : string.Concat(random.GetItems(Pieces, random.Next(4))));
        var singles = texts.Select(text => new One<string?>(text)).ToList();
        var pairs = texts.Zip(texts, (a, b) => new Texts(a, b)).ToList();
        var (first, second) = (NewPath(), NewPath());

        await Engine.Parallelize(singles, partitions: 9).WriteCsvAsync(first);
        await Engine.Parallelize(pairs, partitions: 9).WriteCsvAsync(second);

        Assert.Equal(singles, await Engine.ReadCsv<One<string?>>(first, partitions: 20).CollectAsync());
        Assert.Equal(pairs, await Engine.ReadCsv<Texts>(second, partitions: 20).CollectAsync());
    }

    [Fact]
    public async Task Any_dictionary_comes_back()
    {
        var random = new Random(2);
        for (var round = 0; round < 150; round++)
        {
            var keys = Enumerable.Range(0, random.Next(1, 4)).Select(_ => Text(least: 1)).Distinct().ToList();
            var rows = Enumerable.Range(0, random.Next(1, 4)).Select(_ => keys.ToDictionary(key => key, _ => Text(least: 0))).ToList();
            var folder = NewPath();

            await Engine.Parallelize<Dictionary<string, string>>(rows, partitions: 1).WriteCsvAsync(folder);

            Assert.Equal(rows, await Engine.ReadCsv<Dictionary<string, string>>(folder).CollectAsync());
        }

        string Text(int least) => string.Concat(random.GetItems(Pieces, random.Next(least, 5)));
    }

    [Fact]
    public async Task Every_kind_of_value_comes_back()
    {
        var time = new DateTime(2024, 3, 4, 5, 6, 7).AddTicks(1200);
        Values[] rows =
        [
            new(),
            new(1.234, 1.230m, 1.234f, -5, ' ', true, FileShare.Read | FileShare.Delete, Guid.NewGuid(), time),
            new(Moment: new(time, TimeSpan.FromHours(-5.5)), Day: DateOnly.MinValue),
            new(double.NaN, decimal.MinValue, float.Epsilon, BigInteger.Pow(7, 200), '=', false, (FileShare)(-77), Time: DateTime.MaxValue),
            new(-0.0, -1.000m, float.NegativeInfinity, Letter: '\'', Time: DateTime.SpecifyKind(time, DateTimeKind.Utc)),
            new(0.1 + 0.2, Time: DateTime.SpecifyKind(time, DateTimeKind.Local), Clock: TimeOnly.MaxValue, Span: TimeSpan.MinValue),
            new(1e300, Time: DateTime.MinValue, Moment: DateTimeOffset.MinValue, Clock: TimeOnly.MinValue, Span: TimeSpan.FromTicks(-1)),
        ];
        var folder = NewPath();

        await Engine.Parallelize(rows, partitions: rows.Length).WriteCsvAsync(folder);

        Assert.Equal(rows.Select(Show), (await Engine.ReadCsv<Values>(folder).CollectAsync()).Select(Show));

        static string Show(Values row) => string.Create(CultureInfo.InvariantCulture, $"{row} {row.Time:O} {row.Moment:O} {row.Clock:O}");
    }

    [Fact]
    public async Task A_single_column_of_numbers_is_not_ambiguous()
    {
        One<decimal?>[] rows = [new(1.234m), new(null)];
        var folder = NewPath();

        await Engine.Parallelize(rows).WriteCsvAsync(folder);

        Assert.Equal(rows, await Engine.ReadCsv<One<decimal?>>(folder).CollectAsync());
    }

    [Theory]
    [InlineData(false, "Id,Text\n-1,\"'=1+1\"\n2,\"''@a\"\n3,'tis\n")]
    [InlineData(true, "Id,Text\n-1,=1+1\n2,'@a\n3,'tis\n")]
    public async Task Text_is_no_formula_unless_it_must_be_exact(bool exactText, string expected)
    {
        Note[] notes = [new(-1, "=1+1"), new(2, "'@a"), new(3, "'tis")];
        var folder = NewPath();

        await Engine.Parallelize(notes, partitions: 1).WriteCsvAsync(folder, exactText: exactText);

        Assert.Equal(expected, File.ReadAllText(Directory.GetFiles(folder, "*.csv").Single()));
        Assert.Equal(notes, await Engine.ReadCsv<Note>(folder).CollectAsync());
    }

    [Fact]
    public async Task Exact_text_is_read_with_its_apostrophe() => Assert.Equal(
        [new(1, "'=a,b")], await Engine.ReadCsv<Note>(Save("Id,Text\n1,\"'=a,b\""), new CsvOptions { ExactText = true }).CollectAsync());

    [Fact]
    public async Task A_row_of_nulls_comes_back_from_exact_text()
    {
        Texts[] texts = [new(null, null), new(null, ""), new("", null), new("a", "b"), new(null, null)];
        (int? Id, char? Letter)[] letters = [(null, null), (1, 'a')];
        Dictionary<string, string?>[] cells = [new() { ["a"] = null, ["b"] = null }, new() { ["a"] = "x", ["b"] = "y" }];
        var (first, second, third, exact) = (NewPath(), NewPath(), NewPath(), new CsvOptions { ExactText = true });

        await Engine.Parallelize(texts, partitions: 2).WriteCsvAsync(first, exactText: true);
        await Engine.Parallelize(letters, partitions: 2).WriteCsvAsync(second, exactText: true);
        await Engine.Parallelize(cells, partitions: 1).WriteCsvAsync(third, exactText: true);

        Assert.Equal(texts, await Engine.ReadCsv<Texts>(first, exact).CollectAsync());
        Assert.Equal(letters, await Engine.ReadCsv<(int? Id, char? Letter)>(second, exact).CollectAsync());
        Assert.Equal(cells, await Engine.ReadCsv<Dictionary<string, string?>>(third, exact).CollectAsync());
        Assert.Contains(
            "'Value' is null and the only column",
            await FailureOf(Engine.Parallelize([new One<string?>(null)]).WriteCsvAsync(NewPath(), exactText: true)));
    }

    [Fact]
    public async Task A_null_in_a_dictionary_comes_back()
    {
        Dictionary<string, string?>[] cells = [new() { ["a"] = null, ["b"] = "y" }];
        var folder = NewPath();

        await Engine.Parallelize(cells).WriteCsvAsync(folder);

        Assert.Equal(cells, await Engine.ReadCsv<Dictionary<string, string?>>(folder).CollectAsync());
    }

    [Fact]
    public async Task Other_empty_rows_are_still_skipped()
    {
        var exact = new CsvOptions { ExactText = true };

        Assert.Equal([new("a", "b")], await Engine.ReadCsv<Texts>(Save("A,B\n,\na,b\n")).CollectAsync());
        Assert.Equal([new("a", "b")], await Engine.ReadCsv<Texts>(Save("A,B\n\na,b\n,,,\n"), exact).CollectAsync());
        Assert.Equal([new(1, "b")], await Engine.ReadCsv<Note>(Save("Id,Text\n,\n1,b\n"), exact).CollectAsync());
    }

    [Fact]
    public async Task No_rows_leave_a_header()
    {
        var (none, filtered, keyed) = (NewPath(), NewPath(), NewPath());

        await Engine.Parallelize<Note>([]).WriteCsvAsync(none);
        await Engine.Parallelize([new Note(1, "a")]).Filter(note => note.Id > 1).WriteCsvAsync(filtered);
        await Engine.Parallelize<Dictionary<string, string>>([]).WriteCsvAsync(keyed);

        Assert.Equal(["Id,Text", "Id,Text"], await Engine.ReadLines([none, filtered]).CollectAsync());
        Assert.Empty(await Engine.ReadCsv<Note>([none, filtered, keyed]).CollectAsync());
    }

    [Fact]
    public async Task Totals_are_written_under_their_tuples_names()
    {
        var folder = NewPath();
        var totals = Engine.ReadCsv<Note>(Save("Id,Text\n1,a\n2,a\n"), partitions: 1)
            .Map(note => (note.Text, note.Id))
            .ReduceByKey((a, b) => a + b);

        await totals.WriteCsvAsync(folder);
        Assert.Equal(["Key,Value", "a,3"], await Engine.ReadLines(folder).CollectAsync());

        await totals.Map(total => (Word: total.Key, Sum: total.Value)).WriteCsvAsync(folder, overwrite: true);
        Assert.Equal([(3, "a")], await Engine.ReadCsv<(int Sum, string Word)>(folder).CollectAsync());
        await Assert.ThrowsAsync<IOException>(() => Engine.ReadCsv<(int Sum, string Word)>(folder).WriteCsvAsync(folder, overwrite: true));
    }

    [Fact]
    public async Task What_would_not_come_back_is_refused()
    {
        Dictionary<string, string>[] unlike = [new() { ["a"] = "1" }, new() { ["b"] = "1" }];
        var dogs = Engine.Parallelize([1]).Map(id => (Animal)new Dog(id, "Rex"));

        Assert.Contains("'Text' is null", await Refusal(new(1, null)));
        Assert.Contains("A row is null", await Refusal(null));
        Assert.Contains("lone surrogate", await Refusal(new(1, "\uD800")));
        Assert.Contains("the limit", await Refusal(new(1, new string('x', 4 << 20))));
        Assert.Contains("other keys", await FailureOf(Engine.Parallelize(unlike, partitions: 1).WriteCsvAsync(NewPath())));
        Assert.Contains("Map the rows", await FailureOf(dogs.WriteCsvAsync(NewPath())));

        Task<string> Refusal(Note note) => FailureOf(Engine.Parallelize([note]).WriteCsvAsync(NewPath()));
    }

    public sealed record Texts(string? A, string? B);

    public record Animal(int Id);

    public sealed record Dog(int Id, string Name) : Animal(Id);

    public sealed record Values(
        double? Real = null,
        decimal? Money = null,
        float? Small = null,
        BigInteger? Big = null,
        char? Letter = null,
        bool? Flag = null,
        FileShare? Share = null,
        Guid? Key = null,
        DateTime? Time = null,
        DateTimeOffset? Moment = null,
        DateOnly? Day = null,
        TimeOnly? Clock = null,
        TimeSpan? Span = null);
}
