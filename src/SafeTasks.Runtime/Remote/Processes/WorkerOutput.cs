using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace SafeTasks.Engine.Remote;

/// <summary>Passes on what a worker prints. It keeps only .NET's own report of a crash, since other lines may hold rows.</summary>
internal sealed partial class WorkerOutput
{
    private const int MaxReportLines = 40;
    private const int MaxLineLength = 1 << 20;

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

    private static Task ReadAsync(StreamReader stream, Action<string> take) =>
        Task.Factory.StartNew(() => ReadLines(stream, take), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Cuts a very long line, so that a task that never ends one cannot use up the driver's memory.</summary>
    private static void ReadLines(StreamReader stream, Action<string> take)
    {
        using (stream)
        {
            var line = new StringBuilder();
            while (stream.Read() is var next and >= 0)
            {
                if (next != '\n' && line.Append((char)next).Length < MaxLineLength)
                    continue;

                take(line.ToString().TrimEnd('\r'));
                line.Clear();
            }

            if (line.Length > 0)
                take(line.ToString());
        }
    }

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
