using SafeTasks;

namespace Shop;

internal sealed record Bill(string Customer, [ShipsAs("Total")] decimal Amount, string Currency = "EUR");

internal static partial class Jobs
{
    public static TaskCatalog Catalog => SafeTasks.Generated.Version2Tasks.Catalog;

    public static IJobTask For(string customer) => new MailBillClosure(new Bill(customer, 12.50m, "CHF"), Language: "de");

    [DistributedTask("Shop.Jobs.SendInvoice")]
    private static Task MailBill([Capture] Bill invoice, [Resource] Outbox outbox, [Capture] string language = "en") =>
        outbox.SendAsync($"version 2: {invoice.Customer} {invoice.Amount} {invoice.Currency} {language}");
}
