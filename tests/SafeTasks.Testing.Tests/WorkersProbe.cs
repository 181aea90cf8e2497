using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;

namespace SafeTasks.Isolation.Tests;

/// <summary>A probe that workers find by an environment variable.</summary>
public sealed class WorkersProbe : FileProbe
{
    private const string PathVariable = "PROBE_FILE";

    private readonly string _path;

    public WorkersProbe(string path)
        : base(path) => _path = path;

    public static void AddServices(IServiceCollection services) =>
        new FileProbe(Environment.GetEnvironmentVariable(PathVariable)).AddTo(services);

    /// <summary>Options whose workers have this probe among their services.</summary>
    public IsolatedEngineOptions NewOptions() =>
        new() { ConfigureServices = AddServices, EnvironmentVariables = { [PathVariable] = _path } };
}
