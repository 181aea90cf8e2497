using SafeTasks;

namespace Shop;

internal sealed record Invoice(string Customer, decimal Total);

internal static partial class Jobs
{
    public static TaskCatalog Catalog => SafeTasks.Generated.Version1Tasks.Catalog;

    public static IJobTask For(string customer) => new SendInvoiceClosure(new Invoice(customer, 12.50m));

    [DistributedTask]
    private static Task SendInvoice([Capture] Invoice invoice, [Resource] Outbox outbox) =>
        outbox.SendAsync($"version 1: {invoice.Customer} {invoice.Total}");
}
