namespace SafeTasks.Spark.Tests;

/// <summary>
/// One Spark for the whole run, or the server that SAFETASKS_TEST_SPARK names.
/// A class gets it with <c>[Collection(nameof(SparkServer))]</c>, which also skips its tests where there is no Spark.
/// </summary>
public sealed class SparkServer : IAsyncLifetime
{
    private static readonly string Running = Environment.GetEnvironmentVariable("SAFETASKS_TEST_SPARK");
    private LocalSpark _spark;

    public string ConnectionString => _spark?.ConnectionString ?? Running;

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

    public async Task InitializeAsync()
    {
        if (string.IsNullOrEmpty(Running) && SkipReason is null)
            _spark = await LocalSpark.StartAsync(null, parallelism: 2, maxAttempts: 4, new Dictionary<string, string>(), default);
    }

    public Task DisposeAsync() => _spark?.DisposeAsync().AsTask() ?? Task.CompletedTask;
}

[CollectionDefinition(nameof(SparkServer))]
public sealed class SparkServerDefinition : ICollectionFixture<SparkServer>;

/// <summary>For a test that starts a Spark of its own.</summary>
public sealed class LocalSparkFactAttribute : FactAttribute
{
    public LocalSparkFactAttribute() => Skip = SparkServer.WhyNoneCanStart();
}
