using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Engine.Remote;

namespace SafeTasks;

/// <summary>Settings for an <see cref="IsolatedEngine"/>.</summary>
public sealed class IsolatedEngineOptions : SafeTaskEngineOptions
{
    /// <summary>How many partitions run at once, each in a process of its own. The default is 2.</summary>
    public int Parallelism
    {
        get;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(Parallelism));
            field = value;
        }
    } = 2;

    /// <summary>A static method that registers the tasks' services. Each worker process calls it once, before its first task.</summary>
    /// <exception cref="ArgumentException">It is a lambda, an instance method or several methods.</exception>
    public Action<IServiceCollection>? ConfigureServices
    {
        get;
        set => field = WorkerSettings.Check(value);
    }

    /// <summary>The workers' local time zone, which must be one of the system's. The default is this process's.</summary>
    /// <exception cref="PlatformNotSupportedException">On Windows, where a process cannot have a time zone of its own.</exception>
    public TimeZoneInfo? TimeZone
    {
        get;
        set
        {
            if (value is not null && OperatingSystem.IsWindows())
                throw new PlatformNotSupportedException("TimeZone cannot be set on Windows, where every process has the machine's.");

            if (value is not null && !(TimeZoneInfo.TryFindSystemTimeZoneById(value.Id, out var known) && known.HasSameRules(value)))
                throw new ArgumentException($"TimeZone must be one of the system's, which '{value.Id}' is not.", nameof(value));

            field = value;
        }
    }

    /// <summary>Set in the workers, which also inherit this process's variables. A null value removes one.</summary>
    public IDictionary<string, string?> EnvironmentVariables { get; } = new Dictionary<string, string?>();

    /// <summary>Takes each line that a worker prints, one call at a time. The default writes it to this process's standard error.</summary>
    public Action<string> Output
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(Output));
    } = line => Console.Error.WriteLine(line);
}
