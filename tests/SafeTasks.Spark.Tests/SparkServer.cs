using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;

namespace SafeTasks.Spark.Tests;

/// <summary>
/// One Spark for the whole run, or the server that SAFETASKS_TEST_SPARK names.
/// A class gets it with <c>[Collection(nameof(SparkServer))]</c>, which also skips its tests where there is no Spark.
/// </summary>
public sealed class SparkServer : IAsyncLifetime
{
    private static readonly string Running = Environment.GetEnvironmentVariable("SAFETASKS_TEST_SPARK");
    private LocalSpark _spark;
    private SparkLink _link;

    public string ConnectionString => _spark?.ConnectionString ?? Running;

    /// <summary>The probe among the services of <see cref="CreateEngine"/>'s workers.</summary>
    public Probe Probe => new LateCloseProbe(ProbePath(_link.Uploads.App));

    internal static string SkipReason { get; } = string.IsNullOrEmpty(Running) ? WhyNoneCanStart() : null;

    /// <summary>Null where Spark is installed, and also where servers are required, as they are in CI.</summary>
    internal static string WhyNoneCanStart()
    {
        try
        {
            if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("SAFETASKS_REQUIRE_SERVERS")))
                SparkInstallation.Find(null);
            return null;
        }
        catch (SparkException missing)
        {
            return missing.Message;
        }
    }

    /// <summary>An engine that shares one session with the others, which saves uploading the app for each test.</summary>
    public SparkEngine CreateEngine(Action<SafeTaskEngineOptions> configure = null)
    {
        var options = new SparkEngineOptions { ConfigureServices = AddServices, RetryDelay = TimeSpan.Zero };
        configure?.Invoke(options);
        return new SparkEngine(options, _link, ownsLink: false);
    }

    public async Task InitializeAsync()
    {
        if (SkipReason is not null)
            return;

        if (string.IsNullOrEmpty(Running))
            _spark = await LocalSpark.StartAsync(null, parallelism: 2, maxAttempts: 4, new Dictionary<string, string>(), default);

        _link = await SparkLink.ConnectAsync(ConnectionString, new(), default);
    }

    public async Task DisposeAsync()
    {
        if (_link is not null)
        {
            await _link.DisposeAsync();
            File.Delete(ProbePath(_link.Uploads.App));
        }

        if (_spark is not null)
            await _spark.DisposeAsync();
    }

    // The name of the uploaded app's folder is all that a test and its workers both know.
    private static string ProbePath(string app) => Path.Join(Path.GetTempPath(), $"{app}.probe");

    private static void AddServices(IServiceCollection services) =>
        new FileProbe(ProbePath(new DirectoryInfo(AppContext.BaseDirectory).Name)).AddTo(services);

    /// <summary>Leaves out what workers close that an earlier test opened, since Spark stops them only seconds after that test.</summary>
    private sealed class LateCloseProbe(string path) : FileProbe(path)
    {
        public override IReadOnlyList<string> Events
        {
            get
            {
                List<string> open = [];
                return [.. base.Events.Where(text => text.Split(' ', 2) switch
                {
                    ["open", var name] => Open(name),
                    ["close", var name] => open.Remove(name),
                    _ => true,
                })];

                bool Open(string name)
                {
                    open.Add(name);
                    return true;
                }
            }
        }
    }
}

[CollectionDefinition(nameof(SparkServer))]
public sealed class SparkServerDefinition : ICollectionFixture<SparkServer>;

/// <summary>For a test that starts a Spark of its own.</summary>
public sealed class LocalSparkFactAttribute : FactAttribute
{
    public LocalSparkFactAttribute() => Skip = SparkServer.WhyNoneCanStart();
}
