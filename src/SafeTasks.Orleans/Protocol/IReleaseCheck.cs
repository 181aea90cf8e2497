using System.Reflection;

namespace SafeTasks.Cluster;

/// <summary>
/// The one call that every release understands, so that a driver and a silo whose protocols differ can say so.
/// It must never change. It is how drivers of 0.1 ask a silo to describe itself.
/// </summary>
[Alias("SafeTasks.Worker")]
internal interface IReleaseCheck : IGrainWithStringKey
{
    /// <summary>A silo of 0.1 describes itself. A later one answers <see cref="ReplyStatus.NotOpen"/> to its own protocol.</summary>
    /// <exception cref="NotSupportedException">The caller has another protocol. The message says what the silo runs.</exception>
    [Alias("Describe")]
    Task<Reply<WorkerDescription?>> CheckReleaseAsync();
}

internal static class Release
{
    /// <summary>Names the calls and messages. Change it in a release that changes one, here or in the runtime's Remote folder.</summary>
    public const string Protocol = "SafeTasks.Worker.3";

    /// <summary>Where in the request context a driver gives its protocol.</summary>
    public const string ProtocolKey = "safetasks.protocol";

    public static string Name { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public static string DescribeMismatch(string silo, string driver) =>
        $"runs SafeTasks {silo}, and the driver runs {driver}. These releases do not mix: use one release for drivers and silos";
}
