using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;

namespace SafeTasks.Isolation.Tests;

/// <summary>A probe that a test shares with its worker processes.</summary>
public sealed class FileProbe(string path) : Probe
{
    private const string PathVariable = "PROBE_FILE";

    public override IReadOnlyList<string> Events =>
        WithFile(file => new StreamReader(file).ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries));

    public static void AddServices(IServiceCollection services) =>
        new FileProbe(Environment.GetEnvironmentVariable(PathVariable)).AddTo(services);

    /// <summary>Options whose workers have this probe among their services.</summary>
    public IsolatedEngineOptions NewOptions() =>
        new() { ConfigureServices = AddServices, EnvironmentVariables = { [PathVariable] = path } };

    public override void Record(string text) => WithFile(file =>
    {
        file.Position = file.Length;
        file.Write(System.Text.Encoding.UTF8.GetBytes(text + "\n"));
        return true;
    });

    public override void Reset() => WithFile(file =>
    {
        file.SetLength(0);
        return true;
    });

    private T WithFile<T>(Func<FileStream, T> use)
    {
        while (true)
        {
            try
            {
                using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
                return use(file);
            }
            catch (IOException) when (File.Exists(path))
            {
                // Another process has it open.
                Thread.Sleep(1);
            }
        }
    }
}
