using System.Globalization;

namespace SafeTasks.Csv.Tests;

/// <summary>The cells of one column are given with bars between them. A cell that is a bad row reads as "bad".</summary>
public sealed class ValueTests : CsvTest
{
    public enum Stage
    {
        New,
        InProgress,
    }

    [Theory]
    [InlineData(';', "1,234|12,5", "1.234|12.5")]
    [InlineData(';', "1,234|12.5", "1234|12.5")]
    [InlineData(';', "1.234|0,125|1.234.567,50", "1234|0.125|1234567.50")]
    [InlineData(';', "1 234,567|1\u202F000|1'000", "1234.567|1000|1000")]
    [InlineData(',', "1.234|5.678", "1.234|5.678")]
    [InlineData(',', "1.234|12,5", "1234|12.5")]
    [InlineData(',', "(1,234.50)|\u22122|3-|+4|.5|1.5E+2|1,23,456", "-1234.50|-2|-3|4|0.5|150|123456")]
    [InlineData(',', "1.5|1,2,3|1.2.3|12,34.5|n/a|$5|5%|1 2|--1|1e|-|(-1)|1e99", "1.5|bad|bad|bad|bad|bad|bad|bad|bad|bad|bad|bad|bad")]
    public async Task The_file_shows_its_decimal_mark(char separator, string cells, string expected) =>
        Assert.Equal(expected, await ReadAsync(Engine.ReadCsv<One<decimal>>(Column(cells, separator), partitions: 4)));

    [Theory]
    [InlineData(',', "1,234|3.0|3.5|1.234|3000000000|1E3", "1234|3|bad|bad|bad|bad")]
    [InlineData(',', "1,234|1,000", "1234|1000")]
    [InlineData(';', "1.234|1.000.000", "1234|1000000")]
    public async Task An_integer_may_have_groups_but_no_fraction(char separator, string cells, string expected) =>
        Assert.Equal(expected, await ReadAsync(Engine.ReadCsv<One<int>>(Column(cells, separator))));

    [Fact]
    public async Task A_plain_decimal_is_what_the_framework_would_read()
    {
        var random = new Random(1);
        var cells = Enumerable.Range(0, 2000).Select(_ => $"{(random.Next(2) == 0 ? "-" : "")}{Digits(1)}.{Digits(0)}").ToList();
        var expected = cells.Select(cell => decimal.Parse(cell, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture));

        Assert.Equal(string.Join('|', expected), await ReadAsync(Engine.ReadCsv<One<decimal>>(Column(string.Join('|', cells)))));

        string Digits(int least) => random.GetString("0123456789", random.Next(least, 14));
    }

    [Fact]
    public async Task Too_great_a_number_is_not_infinity() =>
        Assert.Equal("NaN|-Infinity|bad", await ReadAsync(Engine.ReadCsv<One<double>>(Column("nan|-inf|1e999"))));

    [Theory]
    [InlineData(',', "7|1,234", "line 3: column 'Value' has a number whose mark")]
    [InlineData(';', "1.234|7", "line 2: column 'Value' has a number whose mark")]
    [InlineData(';', "1,5|7|7|7|7|2.5", "line 7: column 'Value' has a number in the style of 1,234.5, but 'Value' on line 2")]
    public async Task A_number_is_never_guessed(char separator, string cells, string message)
    {
        var fault = await FaultOf(Engine.ReadCsv<One<decimal>>(Column(cells, separator), partitions: 6));

        Assert.Contains(message, fault);
        Assert.Contains("CsvOptions.Culture", fault);
    }

    [Theory]
    [InlineData("03/04/2024|1/2/2024|25/03/2024", "2024-04-03|2024-02-01|2024-03-25")]
    [InlineData("03-04-2024|1/2/2024 12:00:00 AM|3/25/2024", "2024-03-04|2024-01-02|2024-03-25")]
    [InlineData("03.03.2024|2024.3.4|4-Mar-2024|4 MARCH 2024|Mar 4, 2024", "2024-03-03|2024-03-04|2024-03-04|2024-03-04|2024-03-04")]
    [InlineData("Monday, 4 March 2024|2024-03-04T00:00:00+09:00|2024 Mar 4", "2024-03-04|2024-03-04|2024-03-04")]
    [InlineData("2024-03|March 2024|4 March|3/4|45376|10:30|2024-02-30|13/13/2024", "bad|bad|bad|bad|bad|bad|bad|bad")]
    [InlineData("31/02/2024|3/4/2024|3/25/2024|2024年3月", "bad|2024-03-04|2024-03-25|bad")]
    [InlineData("2024-03-04 10:00|3/2024 0:00 am|2024-03 00:00 GMT|99/99/99|2024-13-01|2o24-01-01", "bad|bad|bad|bad|bad|bad")]
    public async Task The_file_shows_the_order_of_day_and_month(string cells, string expected) =>
        Assert.Equal(expected, await ReadAsync(Engine.ReadCsv<One<DateOnly>>(Column(cells), partitions: 5), "O"));

    [Theory]
    [InlineData("2024-03-25|03/04/2024", "line 3: column 'Value' has a date that could begin with its day or with its month")]
    [InlineData("25/03/2024|1/1/2024|1/1/2024|03/25/2024", "line 5: column 'Value' has a date with its month first, but 'Value' on line 2")]
    [InlineData("25/03/24", "line 2: column 'Value' has a date with a year of two digits")]
    public async Task A_date_is_never_guessed(string cells, string message)
    {
        var fault = await FaultOf(Engine.ReadCsv<One<DateOnly>>(Column(cells), partitions: 5));

        Assert.Contains(message, fault);
        Assert.Contains("CsvOptions.Culture", fault);
    }

    [Fact]
    public async Task Each_file_has_its_own_evidence()
    {
        string[] paths = [Column("3/4/2024|25/3/2024"), Column("3/4/2024|3/25/2024")];

        Assert.Equal("04-03|03-25|03-04|03-25", await ReadAsync(Engine.ReadCsv<One<DateOnly>>(paths), "MM-dd"));
    }

    [Fact]
    public async Task A_culture_settles_both_and_makes_the_other_spelling_a_bad_row()
    {
        var dates = Column("03.04.2024|03.04.24|3. März 2024|2024-04-03|04/25/2024");

        Assert.Equal("1.234|1234|bad", await ReadAsync(Engine.ReadCsv<One<decimal>>(Column("1,234|1.234|1.5"), In("de-DE"))));
        Assert.Equal("1234|1.234|bad", await ReadAsync(Engine.ReadCsv<One<decimal>>(Column("1,234|1.234|1,5"), In("en-US"))));
        Assert.Equal("-1200|-5|bad|bad", await ReadAsync(Engine.ReadCsv<One<decimal>>(Column("-$1,200|($ 5)|5 €|1$2"), In("en-US"))));
        Assert.Contains("or with its month", await FaultOf(Engine.ReadCsv<One<DateOnly>>(Column("03/04/2024"), In("ja-JP"))));
        Assert.Equal("240403|240403|240303|240403|bad", await ReadAsync(Engine.ReadCsv<One<DateOnly>>(dates, In("de-DE")), "yyMMdd"));
        Assert.Equal("2024-04-03", await ReadAsync(Engine.ReadCsv<One<DateOnly>>(Column("2024-04-03"), In("th-TH")), "O"));
    }

    [Fact]
    public async Task No_time_depends_on_the_workers_zone()
    {
        var path = Column("2024-03-25 10:00|2024-03-25T10:00:00Z|25.03.2024 10:00 +0530|Mon, 25 Mar 2024 10:00:00 GMT|3/3/2024 2:05 PM");

        Assert.Equal("10:00|10:00Z|04:30Z|10:00Z|14:05", await ReadAsync(Engine.ReadCsv<One<DateTime>>(path), "HH:mmK"));
        Assert.Equal("bad|10+00:00|10+05:30|10+00:00|bad", await ReadAsync(Engine.ReadCsv<One<DateTimeOffset>>(path), "HHzzz"));
    }

    [Theory]
    [InlineData("2024-03-25 14:05:09 UTC|2024-03-25 14:05:09.5 UTC|25/03/2024 14:05:09 UTC", "03-25 14:05:09Z")]
    [InlineData("20240325T140509Z|20240325T150509+0100|20240325 14:05:09 UTC", "03-25 14:05:09Z")]
    [InlineData("20240325T140509|20240325140509|20240325 14:05:09|20240325T140509.25", "03-25 14:05:09")]
    [InlineData("20240301T1400|March 1st, 2024 2 PM|1st March 2024 14:00|2024-03-01 2pm", "03-01 14:00:00")]
    [InlineData("20240801|August 1st 2024|1 August 2024", "08-01 00:00:00")]
    [InlineData("202403251405|20241325|25032024|20240325T25|20240325-1|March 2024 3 PM|2024-03 3 PM|2024-03-25 14:05 EST", "bad")]
    public async Task Times_take_the_spellings_of_other_programs(string cells, string expected)
    {
        var read = await ReadAsync(Engine.ReadCsv<One<DateTime>>(Column(cells)), "MM-dd HH:mm:ssK");

        Assert.Equal(cells.Split('|').Select(_ => expected), read.Split('|'));
    }

    [Fact]
    public async Task Other_values_take_their_usual_spellings()
    {
        var durations = Column("24:00:00|-1:30:00|2.03:00:00.5|5|1:30|1:60:00");

        Assert.Equal("True|False|True|False|bad", await ReadAsync(Engine.ReadCsv<One<bool>>(Column("TRUE|no|Y|0|2"))));
        Assert.Equal("New|InProgress|bad|bad", await ReadAsync(Engine.ReadCsv<One<Stage>>(Column("NEW|In progress|Old|New, InProgress"))));
        Assert.Equal("14:05|09:30|bad|bad", await ReadAsync(Engine.ReadCsv<One<TimeOnly>>(Column("2:05 PM|9:30|9|25:00")), "HH:mm"));
        Assert.Equal("1.00:00:00|-01:30:00|2.03:00:00.5000000|bad|bad|bad", await ReadAsync(Engine.ReadCsv<One<TimeSpan>>(durations)));
        Assert.Equal("||1", await ReadAsync(Engine.ReadCsv<One<int?>>(Column("| |1"))));
    }

    private static async Task<string> ReadAsync<T>(Dataset<One<T>> rows, string format = null)
    {
        var failed = new FailedRows(max: 100);
        var read = await rows.SkipFailedRows<FormatException>(failed).CollectAsync();
        var cells = read.Select(row => string.Format(CultureInfo.InvariantCulture, $"{{0:{format}}}", row.Value)).ToList();
        foreach (var row in failed)
            cells.Insert((int)row.Line - 2, "bad");

        return string.Join('|', cells);
    }

    private string Column(string cells, char separator = ',') =>
        Save($"Other{separator}Value\n{string.Concat(cells.Split('|').Select(cell => $"x{separator}\"{cell}\"\n"))}");
}
