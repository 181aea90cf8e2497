using System.Collections.Concurrent;
using System.Linq.Expressions;
using System.Text;
using Exact;
using Hangfire;
using Hangfire.Client;
using Hangfire.Common;
using Hangfire.InMemory;
using Hangfire.Logging;
using Hangfire.Server;
using Hangfire.States;
using Hangfire.Storage;
using Microsoft.AspNetCore.DataProtection;
using Newtonsoft.Json;
using Newtonsoft.Json.Serialization;
using SafeTasks;

[assembly: ExactJobArguments]

// Nothing of SafeTasks is registered. Each job prints its name and what it was given.
const string Parameter = "DBG_ExactArguments", Secret = "hunter2";
GlobalConfiguration.Configuration.UseLogProvider(new ConsoleLog()).UseInMemoryStorage().UseResultsInContinuations();
if (args is ["recommended"])
    GlobalConfiguration.Configuration.SetDataCompatibilityLevel(CompatibilityLevel.Version_180).UseRecommendedSerializerSettings();
GlobalJobFilters.Filters.Add(new Editor());
GlobalJobFilters.Filters.Select(filter => filter.Instance).OfType<AutomaticRetryAttribute>().Single().DelaysInSeconds = [0];

var jobs = new BackgroundJobClient();
using var storage = JobStorage.Current.GetConnection();
var order = Order.Of(7, "pen");
var ids = new List<string>();

var first = Run<Work>(work => work.Bill("private state", order));
Console.WriteLine($"looks the same: {storage.GetJobData(first).Job} {storage.GetJobData(first).Job.Args[1]}");
IWork service = new Work();
ids.Add(jobs.Enqueue(() => service.Bill("through an interface", order)));
ids.Add(jobs.Create(Job.FromExpression<Work>(work => work.Show("from an expression", order)), new EnqueuedState()));
ids.Add(jobs.Schedule<Work>(work => work.Bill("scheduled", order), TimeSpan.Zero));
Run<Work>(work => work.Pop("stack", new Stack<int>(new[] { 1, 2, 3 })));
var map = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase) { ["key"] = 1 };
Run<Work>(work => work.Find("comparer", map));
var shuffled = new ConcurrentDictionary<string, int>(Enumerable.Range(0, 200).ToDictionary(n => $"key{n}"), map.Comparer);
Run<Work>(work => work.Look("no fixed order", shuffled));
Run<Work>(work => work.Show("cached", new Page().Visit()));
var all = new List<Order> { order };
Run<Work>(work => work.Pair("shared", order, all));

object boxed = order, wide = (short)5;
Run<Work>(work => work.Box("object", boxed));
Run<Work>(work => work.Box("enum", Level.High));
Run<Work>(work => work.Box("number", wide));
Run<Work>(work => work.Box("text like a date", "2024-01-02T03:04:05Z"));
var bag = new Dictionary<string, object> { ["id"] = Guid.Empty };
Run<Work>(work => work.Bag("bag", bag));
var unseen = (Value: (object)new Address(Secret, 1), Animal: new Cat().With(4));
Run<Work>(work => work.Box("unseen", unseen.Value));
var dog = (Dog)new Dog().With(4);
Run<Work>(work => work.Feed("subclass", dog, order));
Run<Work>(work => work.Feed("unseen subclass", unseen.Animal, order));
Run<Work>(work => work.Open("cannot ship", new Locked { Id = 3 }.Lock(), order));

var contracted = new Contracted { Steps = new([1, 2]), Secret = Secret };
string[] withSecrets =
[
    Run<Work>(work => work.Show("ignored", new Account("ann", Secret).LogIn(Secret))),
    Run<Work>(work => work.Show("encoded", new Vault().Set(Secret))),
    Run<Work>(work => work.Show("opt-in", contracted)),
    Run<Work>(work => work.Show("converted", new Wallet().Fill(Secret))),
];
Console.WriteLine($"secrets: {string.Join(" ", withSecrets.Select(id => BytesOf(id)?.Contains(Secret)))}");

var plain = Run<Work>(work => work.Plain("plain", 1, Guid.Empty, Level.Low, new[] { 1 }, new Address("Main", 2)));
Console.WriteLine($"extra: [{BytesOf(plain)}{BytesOf(Run<Work>(work => work.Box("text", "hello")))}]");

Run<Work>(work => work.Flaky("retried", order, null!));
var parent = Run<Work>(work => work.Locate());
ids.Add(jobs.ContinueJobWith<Work>(parent, work => work.Next("continued", new("Given", 0), order, null!, default)));
Run<Work>(work => work.Bill("client filter", Order.Of(1, "ink")));
Run<Work>(work => work.Bill("server filter", order));
var requeued = jobs.Schedule<Work>(work => work.Bill("requeued", order), TimeSpan.FromDays(1));
jobs.Delete(requeued);
jobs.Requeue(requeued);
ids.Add(requeued);
RecurringJob.AddOrUpdate<Work>("daily", work => work.Pop("recurring", new Stack<int>(new[] { 1, 2 })), Cron.Never);
var triggered = RecurringJob.TriggerJob("daily");
ids.Add(triggered);
Console.WriteLine($"recurring extra: [{BytesOf(triggered)}]");

var stored = JsonConvert.DeserializeObject<string>(storage.GetJobParameter(first, Parameter))!;
var edited = Order.Of(7, "pen");
edited.Note = "changed";
Forge("edited", edited, stored);
Forge("cut short", order, stored[..^8]);
Forge("not Base64", order, stored + "!");
Forge("of another call", order, "x" + stored);
RunAll(new());

// The settings hide what no attribute shows.
GlobalConfiguration.Configuration.UseSerializerSettings(new() { ContractResolver = new NoText() });
var resolved = Run<Work>(work => work.Show("resolver", new Sealed { Text = Secret }.Use()));
Run<Work>(work => work.Bill("beside a resolver", order));
RunAll(new());
Console.WriteLine($"settings: [{BytesOf(resolved)}]");
GlobalConfiguration.Configuration.UseSerializerSettings(new() { Converters = { new SealedConverter() } });
Console.WriteLine($"converter: [{BytesOf(Run<Work>(work => work.Show("converter job", new Sealed { Text = Secret }.Use())))}]");
RunAll(new());

GlobalConfiguration.Configuration.UseSafeTaskSerializer(new() { Protector = new Inverter() });
var locked = Run<Work>(work => work.Bill("protected", order));
Console.WriteLine($"readable: {BytesOf(first)!.Contains("pen")} {BytesOf(locked)!.Contains("pen")}");
Run<Work>(work => work.Bill("provider with the global filters", order));
RunAll(new() { FilterProvider = new JobFilterProviderCollection(GlobalJobFilters.Filters, JobFilterProviders.Providers) });
var own = new JobFilterCollection { new Editor() }.WithExactArguments();
ids.Add(new BackgroundJobClient(JobStorage.Current, own).Enqueue<Work>(work => work.Bill("own provider", order)));
RunAll(new() { FilterProvider = own });
GlobalJobFilters.Filters.Clear();
Run<Work>(work => work.Bill("no global filters", order));
RunAll(new());

string Run<T>(Expression<Action<T>> call)
{
    ids.Add(jobs.Enqueue(call));
    return ids[^1];
}

string? BytesOf(string id) => storage.GetJobParameter(id, Parameter) is { } text
    ? Encoding.Latin1.GetString(Convert.FromBase64String(text.Trim('"').Split(':')[1]))
    : null;

// As if someone had changed a job's row.
void Forge(string name, Order json, string exact)
{
    var job = new Job(typeof(Work), typeof(Work).GetMethod(nameof(Work.Bill)), name, json);
    var parameters = new Dictionary<string, string> { [Parameter] = JsonConvert.SerializeObject(exact) };
    ids.Add(storage.CreateExpiredJob(job, parameters, DateTime.UtcNow, TimeSpan.FromDays(1)));
    jobs.ChangeState(ids[^1], new EnqueuedState());
}

void RunAll(BackgroundJobServerOptions options)
{
    (options.WorkerCount, options.SchedulePollingInterval) = (1, TimeSpan.FromMilliseconds(20));
    using var server = new BackgroundJobServer(options);
    if (!SpinWait.SpinUntil(() => ids.TrueForAll(id => storage.GetStateData(id).Name == "Succeeded"), TimeSpan.FromSeconds(60)))
        throw new TimeoutException(string.Join(" ", ids.Select(id => storage.GetStateData(id).Name)));
}

sealed class Editor : IClientFilter, IServerFilter
{
    public void OnCreating(CreatingContext context) => Edit(context.Job, "client filter");
    public void OnPerforming(PerformingContext context) => Edit(context.BackgroundJob.Job, "server filter");
    public void OnCreated(CreatedContext context) { }
    public void OnPerformed(PerformedContext context) { }

    private static void Edit(Job job, string name)
    {
        if (job.Args is [string own, Order order] && own == name)
            order.Note = $"saw {order.First}";
    }
}

sealed class Inverter : IDataProtector
{
    public IDataProtector CreateProtector(string purpose) => this;
    public byte[] Protect(byte[] bytes) => [.. bytes.Select(one => (byte)~one)];
    public byte[] Unprotect(byte[] bytes) => Protect(bytes);
}

sealed class NoText : DefaultContractResolver
{
    protected override IList<JsonProperty> CreateProperties(Type type, MemberSerialization mode) =>
        [.. base.CreateProperties(type, mode).Where(property => property.PropertyName != "Text")];
}

sealed class SealedConverter : JsonConverter
{
    public override bool CanConvert(Type type) => type.Name == "Sealed";
    public override void WriteJson(JsonWriter writer, object? value, JsonSerializer serializer) => writer.WriteValue(0);
    public override object ReadJson(JsonReader reader, Type type, object? old, JsonSerializer serializer) => new Sealed();
}

sealed class ConsoleLog : ILogProvider, ILog
{
    public ILog GetLogger(string name) => this;

    public bool Log(LogLevel level, Func<string>? message, Exception? exception = null)
    {
        if (level >= LogLevel.Warn && message is not null)
            Console.WriteLine($"log: {message()}");
        return level >= LogLevel.Warn;
    }
}
