using Hangfire;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

public interface IReport { int Year { get; set; } void Build(); }
public interface IStore { void Save(string text); void Add(string text); }
public sealed record Mail(string Host);
public sealed record ReportOptions(int Year);
public sealed record Tuning(int Size);
public class Planner(ReportOptions options, Tuning tuning) { public void Plan() => Console.WriteLine(options.Year); public void Tune() => Console.WriteLine(tuning.Size); }
public static class Startup { public static void Register(IServiceCollection services) => services.AddSingleton(new Mail("smtp")); }

public class Report : IReport
{
    public int Year { get; set; }
    public string? Title { get; set; }
    public List<string> Rows { get; } = [];
    public IStore? Store { get; set; }
    public event Action? Done;
    public void Finish() => Done?.Invoke();
    public virtual void Build() => Print();
    public void List() => Console.WriteLine(Rows.Count);
    public void Save() => Store!.Save("");
    public void Reset() { Year = 2000; Console.WriteLine(Year); }
    public void Ping() => Console.WriteLine(nameof(Year));
    private void Print() => Console.WriteLine(Year);
}

public class TitledReport : Report { public override void Build() => Console.WriteLine(Title); }
public class Export(int year, IStore store) { public void Run() => store.Save($"{year}"); public void Touch() => store.Save(""); }
public class Base { private readonly string _path; protected Base(string path) => _path = path; public void Run() => Console.WriteLine(_path); }
public class Child(string folder) : Base(folder + "/file");
public record Reminder(string Text) { public void Send() => Console.WriteLine(Text); }
public class Sender(Mail options, IEnumerable<IStore> stores) { public void Send() => Console.WriteLine(options.Host + stores.Count()); }

public class Batch
{
    private readonly List<int> _ids = [];
    private int _size;
    public int Size { get => _size; set => _size = value; }
    public void Add(int id) => _ids.Add(id);
    public void Run() => _ids.ForEach(id => Console.WriteLine(id + Size));
}

public class Service(IStore store, ILogger<Service> log)
{
    private readonly Dictionary<string, int> _cache = [];
    private string? _token;
    private int _runs;
    public int BatchSize { get; set; } = 100;
    public void Queue(string text) => store.Add(text);
    public string Token() => _token ??= "t";
    public void Run() { _runs++; _cache["a"] = BatchSize; store.Save(Token() + _runs + _cache.Count); log.LogInformation("ran"); }
}

public class Callers(IBackgroundJobClient jobs, Service service, Report injected, IStore store, Tuning tuning)
{
    private readonly Report _made = new() { Year = 2020 };

    public void Set(Report given, Batch configured)
    {
        var report = new Report { Year = 2024 };
        jobs.Enqueue(() => report.Build()); // warning SAFE501
        jobs.Enqueue(() => new Report { Year = 1 }.Build()); // warning SAFE501
        jobs.Enqueue(() => _made.Build()); // warning SAFE501
        jobs.Enqueue(() => given.Build()); // warning SAFE501
        IReport hidden = new TitledReport { Title = "t" };
        jobs.Enqueue(() => hidden.Build()); // warning SAFE501
        var later = new Report();
        later.Rows.Add("row");
        BackgroundJob.Schedule(() => later.List(), TimeSpan.Zero); // warning SAFE501
        later.Done += Console.WriteLine;
        jobs.Enqueue(() => later.Finish()); // warning SAFE501
        var nested = new Report { Rows = { "row" }, Store = store };
        jobs.Enqueue(() => nested.List()); // warning SAFE501
        jobs.Enqueue(() => nested.Save()); // warning SAFE501
        jobs.Enqueue(() => new Export(2024, store).Run()); // warning SAFE501
        jobs.Enqueue(() => new Child("folder").Run()); // warning SAFE501
        jobs.Enqueue(() => new Planner(new ReportOptions(2024), tuning).Plan()); // warning SAFE501
        jobs.Enqueue(() => new Planner(new ReportOptions(2024), tuning).Tune());
        var reminder = new Reminder("call");
        RecurringJob.AddOrUpdate("r", () => reminder.Send(), Cron.Daily); // warning SAFE501
        var batch = new Batch();
        batch.Add(1);
        jobs.Enqueue(() => batch.Run()); // warning SAFE501
        var sized = new Batch { Size = 2 };
        jobs.Enqueue(() => sized.Run()); // warning SAFE501
        configured.Size = 3;
        jobs.Enqueue(() => configured.Run()); // warning SAFE501
        injected.Year = 2024;
        jobs.Enqueue(() => injected.Build()); // warning SAFE501
    }

    public void NotSet(Service given, Mail options)
    {
        service.Queue("text");
        service.Token();
        jobs.Enqueue(() => service.Run());
        jobs.Enqueue(() => service.Run());
        jobs.Enqueue(() => given.Run());
        jobs.Enqueue(() => injected.Build());
        jobs.Enqueue(() => store.Save("text"));
        jobs.Enqueue<Report>(report => report.Build());
        jobs.Enqueue(() => new Report().Build());
        jobs.Enqueue(() => new Export(2024, store).Touch());
        jobs.Enqueue(() => new Sender(options, new[] { store }).Send());
        var titled = new Report { Title = "unread", Year = 1 };
        jobs.Enqueue(() => titled.Ping());
        jobs.Enqueue(() => titled.Reset());
        var early = new Report();
        jobs.Enqueue(() => early.Build());
        early.Year = 1;
    }
}

public class Page(IBackgroundJobClient jobs, string connection)
{
    private int _order;
    private string? _tenant;
    private bool _isStarted;
    public string? Email { get; set; }

    public void Use(string tenant) => _tenant = tenant;
    public void Start() => _isStarted = true;
    public void Mail() => Console.WriteLine(Email);
    public void Ship() => Console.WriteLine(_order);
    public void Bill() => Console.WriteLine(_tenant);
    public void Sweep() => Console.WriteLine(connection + _isStarted);

    public void Post(int order)
    {
        _order = order;
        jobs.Enqueue(() => Ship()); // warning SAFE501
        jobs.Enqueue(() => this.Mail()); // warning SAFE501
        jobs.Enqueue(() => Bill()); // warning SAFE501
        jobs.Enqueue(() => Sweep());
    }
}

public class Letter
{
    private readonly List<string> _recipients = [];
    private readonly List<string> _sent = [];
    private int _copies;
    public string? Subject { get; set; }

    public static Letter InCopies(int copies) => new() { _copies = copies };
    public static Letter Blank() => new();

    public Letter To(string recipient)
    {
        _recipients.Add(recipient);
        return this;
    }

    public void Post() => Console.WriteLine(_recipients.Count);
    public void Print() => Console.WriteLine(_copies);
    public void Render() => Console.WriteLine(Newtonsoft.Json.JsonConvert.SerializeObject(this));
    public void Record(string note) => _sent.Add(note);
    public void Audit() => Record("audit");

    public static void Enqueue(IBackgroundJobClient jobs)
    {
        var addressed = new Letter().To("ada");
        jobs.Enqueue(() => addressed.Post()); // warning SAFE501
        jobs.Enqueue(() => addressed.Audit());
        var copied = InCopies(3);
        jobs.Enqueue(() => copied.Print()); // warning SAFE501
        var blank = Blank();
        jobs.Enqueue(() => blank.Print());
        var titled = new Letter { Subject = "hello" };
        jobs.Enqueue(() => titled.Render()); // warning SAFE501
        jobs.Enqueue(() => new Letter().Render());
    }
}
