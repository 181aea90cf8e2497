using System.Diagnostics;
using System.Text.RegularExpressions;
using Released;
using SafeTasks;

// Strict, so that every row goes through the library's formatters.
await using SafeTaskEngine engine = Environment.GetEnvironmentVariable("Isolated") is null
    ? new LocalEngine(new LocalEngineOptions { Strict = true })
    : new IsolatedEngine();
#if RELEASED02
if (args is [var bytes])
{
    Console.WriteLine(await engine.RunAsync(SafeTaskSerializer.Deserialize<Fleet.InspectClosure>(Convert.FromHexString(bytes))));
    return;
}
#endif

Order first = new("a", Size.Large, [10, 20], new DateOnly(2030, 1, 1));
var orders = engine.Parallelize([first, new("b", Size.Small, [5], null), new("a", Size.Large, [70], null)], partitions: 2);

var spent = await orders
    .Filter(new Shop.IsLargeClosure())
    .Map(order => order with { Customer = order.Customer.ToUpperInvariant() })
    .Map(new Shop.DiscountClosure(new Percent(10)))
    .FlatMap(new Shop.ItemsClosure(Broadcast.Of(new Dictionary<string, string> { ["A"] = "Ann" })))
    .ReduceByKey(new Shop.AddClosure())
    .CollectAsync();
Console.WriteLine(spent.Single());
Console.WriteLine(await orders.MapPartitions(new Shop.TotalsClosure()).ReduceAsync(new Shop.AddClosure()));

var counters = new TaskCounters();
await orders.WithCounters(counters).ForEachAsync(new Shop.CountRowClosure());
await orders.WithCounters(counters).ForEachPartitionAsync(new Shop.CountPartitionClosure());
Console.WriteLine(counters["rows"]);

// The second is new code that ships the library's type with the formatter that the library published.
var till = new Till();
till.Add("euro", 3);
Console.WriteLine($"{await engine.RunAsync(new Shop.CountClosure(till, Opening: 100))} {await engine.RunAsync(till, till => till.Coins)}");

await using var worker = new SafeTaskWorker(SafeTasks.Generated.ReleasedTasks.Catalog);
await worker.RunAsync(SafeTaskSerializer.Serialize(new Shop.AnnounceClosure(first)));

#if RELEASED02
var depot = new Depot { Notes = { "open" } };
var van = depot.Buy("AB-1", Fuel.Electric);
van.Odometer.Drive(40);
depot.Buy("CD-2", Fuel.Diesel).Odometer.Drive(7);
Console.WriteLine(await engine.RunAsync(new Fleet.InspectClosure(depot, van, new("^ab", RegexOptions.IgnoreCase))));
Console.WriteLine(await Fleet.TotalAsync(engine, depot.Vans, extra: 2));
Console.WriteLine(await engine.RunAsync(depot, depot => depot.Vans.Count(van => van.Depot == depot && depot.Vans.Contains(van))));

// A cached hash goes stale only in another process, so this one starts a second to read its bytes.
var stored = Convert.ToHexString(SafeTaskSerializer.Serialize(new Fleet.InspectClosure(depot, van, new("^x"))));
using var reader = Process.Start(Environment.ProcessPath!, [typeof(Program).Assembly.Location, stored]);
await reader.WaitForExitAsync();
#endif
