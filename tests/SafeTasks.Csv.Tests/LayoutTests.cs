using System.Text;

namespace SafeTasks.Csv.Tests;

public sealed class LayoutTests : CsvTest
{
    private static readonly Sale[] Sales = [new("Tea", 12.5m, new(2024, 3, 25)), new("Cake", 2m, new(2024, 3, 4))];

    public static TheoryData<string> SavedFiles =>
    [
        "Item,UnitPrice,SoldOn\nTea,12.5,2024-03-25\nCake,2,2024-03-04\n",
        "\uFEFFItem;UnitPrice;SoldOn\r\nTea;12,5;25.03.2024\r\nCake;2;04.03.2024\r\n;;\r\n",
        "Item\tUnitPrice\tSoldOn\rTea\t12.5\t3/25/2024\rCake\t2\t3/4/2024",
        "Item|UnitPrice|SoldOn\nTea|12.5|25 Mar 2024\n\n  \nCake|2|March 4, 2024\n\n",
        "Sales, March\n\nItem\tUnitPrice\tSoldOn\nTea\t12.5\t2024-03-25\nCake\t2\t2024-03-04",
        "Sales, March\n\nItem;UnitPrice;SoldOn\nTea;12,5;2024-03-25\nCake;2;2024-03-04",
        "Sales,,\nBy,Ann,\n,,\nItem,UnitPrice,SoldOn\nTea,12.5,2024-03-25\nCake,2,2024-03-04",
        "sep=;\nItem;UnitPrice;SoldOn\nTea;12.5;2024/03/25\nCake;2;2024/3/4",
        "Item, UnitPrice, SoldOn\nTea , 12.5, \"2024-03-25\"\n \"Cake\", 2, 2024-03-04\n",
        "\"Item\",\"UnitPrice\",\"SoldOn\"\n\"Tea\",\"12,5\",\"20240325\"\n\"Cake\",\"2\",\"20240304\"\n",
        "Item,UnitPrice,SoldOn,\nTea,12.5,2024-03-25,\nCake,2,2024-03-04\n",
        "Item,UnitPrice,SoldOn\nTea,12.5,2024-03-25,\nCake,2,2024-03-04,\n",
    ];

    [Theory]
    [MemberData(nameof(SavedFiles))]
    [InlineData("sold on,Note,ITEM,unit_price,Note\n2024-03-25,,Tea,12.5,\n2024-03-04,x,Cake,2,y\n\"\",\"\",\"\",\"\",\"\"")]
    public async Task Records_are_read_as_people_save_them(string text)
    {
        foreach (var partitions in new[] { 1, 7 })
            Assert.Equal(Sales, await Engine.ReadCsv<Sale>(Save(text), partitions).CollectAsync());
    }

    [Theory]
    [MemberData(nameof(SavedFiles))]
    public async Task So_are_dictionaries(string text)
    {
        var rows = await Engine.ReadCsv<Dictionary<string, string>>(Save(text)).CollectAsync();

        Assert.Equal(["Tea", "Cake"], rows.Select(row => row["Item"]));
        Assert.All(rows, row => Assert.Equal(["Item", "UnitPrice", "SoldOn"], row.Keys));
    }

    [Theory]
    [InlineData(",a\n0,x\n", "Column1=0 a=x")]
    [InlineData("Price\n12,5\n2,25\n", "Price=12,5|Price=2,25")]
    [InlineData("a,,c\n1,2,3\n", "a=1 Column2=2 c=3")]
    [InlineData("Country,2020\nChad,1\n", "Country=Chad 2020=1")]
    [InlineData("a,b,c\n1,,\n2,,\n", "a=1 b= c=|a=2 b= c=")]
    public async Task A_dictionary_has_every_column(string text, string expected)
    {
        var rows = await Engine.ReadCsv<Dictionary<string, string>>(Save(text)).CollectAsync();

        Assert.Equal(expected, string.Join('|', rows.Select(row => string.Join(' ', row.Select(cell => $"{cell.Key}={cell.Value}")))));
    }

    [Theory]
    [InlineData("Item;Price;Note\nTea;1,5;x\nCake;2,5;y\nPie;3,5\nBun;4,5;z\n", "Tea|Cake|Bun")]
    [InlineData("Item,Tags\nTea,a;b\nCake,c;d\nPie;e\nBun,f;g\n", "Tea|Cake|Bun")]
    [InlineData("Sales, 2024\nItem;Price\nTea;1,5\nCake;2,5\nPie;3,5;x\nBun;4,5\nJam;1,5\n", "Tea|Cake|Bun|Jam")]
    public async Task A_bad_row_does_not_change_a_dictionarys_separator(string text, string items)
    {
        var failed = new FailedRows(max: 1);

        var rows = await Engine.ReadCsv<Dictionary<string, string>>(Save(text)).SkipFailedRows<FormatException>(failed).CollectAsync();

        Assert.Equal(items, string.Join('|', rows.Select(row => row["Item"])));
        Assert.StartsWith("Pie", Assert.Single(failed).Text);
    }

    [Theory]
    [InlineData("a,b,a\n1,2,3\n", "columns 1 and 3 have the same name")]
    [InlineData("Who,,When\nFirst,Last,Day\nAnn,Lee,3\n", "Set CsvOptions.SkipLines")]
    [InlineData("a;b,c\n1;2,3\n", "Set CsvOptions.Separator")]
    [InlineData("\"a,b\n1,2\n", "line 1: a quote")]
    public async Task A_dictionary_needs_clear_columns(string text, string message) =>
        Assert.Contains(message, await FaultOf(Engine.ReadCsv<Dictionary<string, string>>(Save(text))));

    [Theory]
    [InlineData("Title\nId,Txt\n1,a\n", "line 2: the header lacks 'Text'")]
    [InlineData("1,a\n2,b\n", "HasHeader")]
    [InlineData("Id,Text,Text\n1,a,b\n", "exactly one column for each of 'Text'")]
    public async Task A_record_needs_each_of_its_columns_once(string text, string message) =>
        Assert.Contains(message, await FaultOf(Engine.ReadCsv<Note>(Save(text))));

    [Fact]
    public async Task The_closest_name_wins() =>
        Assert.Equal([new(1, "c")], await Engine.ReadCsv<Note>(Save("Id,Text %,TEXT,Text\n1,a,b,c")).CollectAsync());

    [Fact]
    public async Task Spaces_are_text_unless_the_header_is_padded() =>
        Assert.Equal([new(1, " a ")], await Engine.ReadCsv<Note>(Save("Id,Text\n 1 , a ")).CollectAsync());

    [Fact]
    public async Task Options_settle_what_the_file_does_not_show()
    {
        var path = NewPath();
        File.WriteAllText(path, "x:y\n1:é\n2:b", Encoding.Latin1);
        var options = new CsvOptions { HasHeader = false, SkipLines = 1, Separator = ':', Encoding = Encoding.Latin1 };

        Assert.Equal([new(1, "é"), new(2, "b")], await Engine.ReadCsv<Note>(path, options, partitions: 3).CollectAsync());
        Assert.Equal("é", (await Engine.ReadCsv<Dictionary<string, string>>([path], options).CollectAsync())[0]["Column2"]);
        Assert.Equal([(1, "a")], await Engine.ReadCsv<(int, string)>(Save("1;a"), new() { HasHeader = false }).CollectAsync());
        Assert.Throws<ArgumentOutOfRangeException>(() => new CsvOptions { Separator = '"' });
    }

    [Theory]
    [InlineData("3", "The row has 1 cell, and the file has 2 columns")]
    [InlineData("3,secret, more", "The row has 3 cells")]
    [InlineData("3,secret,", "The row has 3 cells")]
    [InlineData("3,\"secret\" more", "text after its closing quote")]
    [InlineData("secret,5\" disk", "Column 'Id' cannot be read as Int32")]
    [InlineData(",secret", "Column 'Id' is empty")]
    public async Task A_bad_row_is_named_or_set_aside(string row, string message)
    {
        var path = Save($"Id,Text\n1,\"a\na\"\n{row}\n2,b\n");
        var failed = new FailedRows(max: 1);

        var failure = await FailureOf(Engine.ReadCsv<Note>(path).CountAsync());
        var count = await Engine.ReadCsv<Note>(path).SkipFailedRows<FormatException>(failed).CountAsync();

        Assert.Contains(message, failure);
        Assert.Contains("line 4", failure);
        Assert.DoesNotContain("secret", failure);
        Assert.Equal((2, path, 4, row), (count, failed[0].File, failed[0].Line, failed[0].Text));
    }

    [Fact]
    public async Task A_row_that_its_type_or_a_later_task_refuses_has_its_line_and_text()
    {
        var rows = Engine.ReadCsv<Checked>(Save("Id,Text\n-1,a\n0,\"b\nb\"\n2,c"), partitions: 2).Map(row => 10 / row.Id);
        var failed = new FailedRows(max: 2);

        Assert.Equal([5], await rows.SkipFailedRows<SystemException>(failed).CollectAsync());
        Assert.Equal(["2: -1,a", "3: 0,\"b\nb\""], failed.Select(row => $"{row.Line}: {row.Text}"));
    }

    [Fact]
    public async Task Failed_rows_are_in_order_after_an_action_that_stopped_early()
    {
        var failed = new FailedRows(max: 10);
        var ids = Engine.ReadCsv<Note>(Save("Id,Text\n1,1\n2,x\n3,3\nx,4\n5,x\n"), partitions: 1)
            .Map([DistributedTask(Concurrency = 4)] async (note) =>
            {
                await Task.Delay(note.Id == 1 ? 100 : 0);
                return int.Parse(note.Text, System.Globalization.CultureInfo.InvariantCulture);
            })
            .SkipFailedRows<FormatException>(failed);

        await ids.TakeAsync(1);
        await ids.CountAsync();
        await ids.TakeAsync(1);

        Assert.Equal([3, 5, 6], failed.Select(row => row.Line));
    }

    [Fact]
    public async Task Invalid_bytes_cost_only_their_row()
    {
        var path = NewPath();
        File.WriteAllText(path, "Id,Text\n1,café\n2,b\n", Encoding.Latin1);
        var failed = new FailedRows(max: 1);
        var replacing = Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("?"));
        var lenient = new CsvOptions { Encoding = replacing };

        Assert.Contains("CsvOptions.Encoding", await FailureOf(Engine.ReadCsv<Note>(path).CountAsync()));
        Assert.Equal([new(2, "b")], await Engine.ReadCsv<Note>(path).SkipFailedRows<InvalidDataException>(failed).CollectAsync());
        Assert.Equal("1,caf\uFFFD", failed[0].Text);
        Assert.Equal([new(1, "caf?"), new(2, "b")], await Engine.ReadCsv<Note>(path, lenient).CollectAsync());
    }

    public sealed record Checked(int Id)
    {
        public int Id { get; } = Id >= 0 ? Id : throw new ArgumentOutOfRangeException(nameof(Id));
    }
}
