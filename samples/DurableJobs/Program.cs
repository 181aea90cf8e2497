using DurableJobs;
using Hangfire;
using Hangfire.Storage.SQLite;
using SafeTasks.Generated;

var builder = WebApplication.CreateBuilder(args);
var folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "data")).FullName;
var storage = new SQLiteStorageOptions { QueuePollInterval = TimeSpan.FromSeconds(1) };

builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5057");
builder.Logging.AddSimpleConsole(console => console.SingleLine = true)
    .AddFilter("Hangfire", LogLevel.Warning).AddFilter("Microsoft", LogLevel.Warning);
builder.Services
    .AddHangfire(hangfire => hangfire.UseSQLiteStorage(Path.Combine(folder, "jobs.db"), storage))
    .AddHangfireServer(server => server.SchedulePollingInterval = TimeSpan.FromSeconds(1))
    .AddSafeTaskJobs(DurableJobsTasks.Catalog);

await using var app = builder.Build();
app.UseHangfireDashboard("");

var jobs = app.Services.GetRequiredService<IBackgroundJobClient>();
foreach (var invoice in new Invoice[] { new(1, "Northwind", 120.50m), new(2, "Contoso", 80m) })
{
    var sent = jobs.Enqueue(new Billing.SendInvoiceClosure(invoice, LetterPath: Path.Combine(folder, $"invoice-{invoice.Number}.txt")));
    jobs.ContinueJobWith(sent, new Billing.ArchiveClosure(invoice.Number));
    jobs.Schedule(new Billing.RemindClosure(invoice.Number), TimeSpan.FromSeconds(30));
}

app.Services.GetRequiredService<IRecurringJobManager>()
    .AddOrUpdate("count-letters", new Billing.CountLettersClosure(folder), Cron.Minutely);

await app.StartAsync();
Console.WriteLine($"Dashboard: {app.Urls.First()}  (Ctrl+C stops; the jobs stay in {folder})");
await app.WaitForShutdownAsync();
