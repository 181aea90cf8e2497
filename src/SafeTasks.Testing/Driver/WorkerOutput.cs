using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace SafeTasks.Isolation;

/// <summary>Passes on what a worker prints. It keeps only .NET's own report of a crash, since other lines may hold rows.</summary>
internal sealed partial class WorkerOutput
{
    private const int MaxReportLines = 40;

    private readonly ConcurrentQueue<string> _report = [];

    public WorkerOutput(Process process, Action<string> print) => Ended = Task.WhenAll(
        ReadAsync(process.StandardOutput, print),
        ReadAsync(process.StandardError, line =>
        {
            NoteCrash(line);
            print(line);
        }));

    public Task Ended { get; }

    /// <summary>The cause and the stack, or nothing.</summary>
    public string CrashReport => string.Join(Environment.NewLine, _report);

    /// <summary>What the report says before its stack, if there is a report.</summary>
    public string? CrashCause => _report.IsEmpty ? null : string.Join(' ', _report.TakeWhile(line => !StackLine.IsMatch(line)));

    [GeneratedRegex(@"^(\s|Repeated \d+ times)")]
    private static partial Regex StackLine { get; }

    [GeneratedRegex(@"(Stack overflow|Unhandled exception|Process terminated|Fatal error|Out of memory)\..*")]
    private static partial Regex CrashHeadline { get; }

    private static Task ReadAsync(StreamReader stream, Action<string> take) => Task.Factory.StartNew(
        () =>
        {
            using (stream)
            {
                while (stream.ReadLine() is { } line)
                    take(line);
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private void NoteCrash(string line)
    {
        if (CrashHeadline.Match(line) is { Success: true } headline)
        {
            _report.Clear();
            _report.Enqueue(headline.Value);
        }
        else if (_report.Count is > 0 and < MaxReportLines)
        {
            _report.Enqueue(line);
        }
    }
}
