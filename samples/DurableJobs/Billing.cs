using Hangfire;
using SafeTasks;

namespace DurableJobs;

public sealed record Invoice(int Number, string Customer, decimal Total);

public static partial class Billing
{
    [DistributedTask]
    [JobDisplayName("Send invoice {invoice.Number}")]
    [AutomaticRetry(Attempts = 3, DelaysInSeconds = [2])]
    public static async partial Task SendInvoice(
        [Capture] Invoice invoice,
        [Resource(nameof(OpenOutbox))] StreamWriter outbox,
        [Resource] ILogger log,
        TaskContext context,
        CancellationToken cancellationToken)
    {
        if (invoice.Number == 2 && context.Attempt == 1)
            throw new IOException("The sample fails this job once, to show that Hangfire retries it.");

        await outbox.WriteLineAsync($"Invoice {invoice.Number} for {invoice.Customer}: {invoice.Total}".AsMemory(), cancellationToken);
        log.LogInformation("Sent invoice {Number} at attempt {Attempt}", invoice.Number, context.Attempt);
    }

    [DistributedTask]
    public static partial void Archive([Capture] int number, [Resource] ILogger log) =>
        log.LogInformation("Archived invoice {Number}", number);

    [DistributedTask]
    public static partial void Remind([Capture] int number, [Resource] ILogger log) =>
        log.LogInformation("Reminder for invoice {Number}", number);

    [DistributedTask]
    public static partial void CountLetters([Capture] string folder, [Resource] ILogger log) =>
        log.LogInformation("The outbox has {Count} letters", Directory.GetFiles(folder, "*.txt").Length);

    // Runs on the worker. The file is flushed and closed before the job counts as done.
    private static StreamWriter OpenOutbox([Capture] string letterPath) => File.CreateText(letterPath);
}
