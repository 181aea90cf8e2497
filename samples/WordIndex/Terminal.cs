using SafeTasks;
using Spectre.Console;

namespace WordIndex;

/// <summary>Shows progress, and remembers it so that the program can say which worker did what.</summary>
internal sealed class Terminal : IProgress<JobProgress>
{
    private ProgressTask? _bar;

    public List<JobProgress> Reports { get; } = [];

    /// <summary>Keeps a file's name from being taken as a command to the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));

    public Task<T> ShowProgressAsync<T>(int files, Func<Task<T>> work) => Console.IsOutputRedirected || Console.IsErrorRedirected
        ? work()
        : AnsiConsole.Progress().StartAsync(display =>
        {
            _bar = display.AddTask($"Indexing {files} files", maxValue: files);
            return work();
        });

    public void Report(JobProgress value)
    {
        Reports.Add(value);
        _bar?.Value(value.CompletedRows);
    }
}
