using System.Globalization;

namespace SafeTasks.Csv.Tests;

/// <summary>An engine, and a folder for the files of one test.</summary>
public abstract class CsvTest : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("safetasks-csv");
    private int _files;

    protected LocalEngine Engine { get; } = new();

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        Engine.Dispose();
        _folder.Delete(recursive: true);
    }

    protected static CsvOptions In(string culture) => new() { Culture = CultureInfo.GetCultureInfo(culture) };

    /// <summary>The message of a failure that is not tried again.</summary>
    protected static async Task<string> FailureOf(Task job)
    {
        var failure = await Assert.ThrowsAsync<SafeTaskFailedException>(() => job);
        Assert.Equal(1, failure.Attempts);
        return failure.Message;
    }

    /// <summary>The message of a failure that is no row's, and so cannot be skipped.</summary>
    protected static Task<string> FaultOf<T>(Dataset<T> rows) =>
        FailureOf(rows.SkipFailedRows<Exception>(new FailedRows(100)).CountAsync());

    protected string NewPath() => Path.Join(_folder.FullName, $"file{++_files}.csv");

    protected string Save(string text)
    {
        var path = NewPath();
        File.WriteAllText(path, text);
        return path;
    }
}

public sealed record Sale(string Item, decimal UnitPrice, DateOnly SoldOn);

public sealed record Note(int Id, string Text);

public sealed record One<T>(T Value);
