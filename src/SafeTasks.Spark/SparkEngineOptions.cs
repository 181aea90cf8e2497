using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Engine.Remote;

namespace SafeTasks;

/// <summary>Settings of a <see cref="SparkEngine"/>.</summary>
/// <remarks>Spark does the retrying, so a partition has <c>MaxAttempts</c> or <c>spark.task.maxFailures</c>, whichever is less.</remarks>
public sealed class SparkEngineOptions : SafeTaskEngineOptions
{
    /// <summary>A static method that registers the services of <c>[Resource]</c> parameters. Each worker process calls it once.</summary>
    /// <exception cref="ArgumentException">It is a lambda or an instance method.</exception>
    public Action<IServiceCollection>? ConfigureServices { get; set => field = WorkerSettings.Check(value); }

    /// <summary>
    /// How many tasks Spark can run at once, which decides the default number of partitions. By default a cluster is asked, and a private
    /// Spark gets every core.
    /// </summary>
    public int? Parallelism
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value ?? 1, nameof(Parallelism));
            field = value;
        }
    }

    /// <summary>Spark's settings, for the session. A private Spark is started with them, so they can be any.</summary>
    public IDictionary<string, string> Config { get; } = new Dictionary<string, string>();

    /// <summary>Where a private Spark is installed. The default is the variable <c>SPARK_HOME</c>.</summary>
    public string? SparkHome { get; set; }

    /// <summary>Whether to try a version of Spark that is not tested. Its protocol for workers may differ.</summary>
    public bool AllowUntestedVersion { get; set; }
}
