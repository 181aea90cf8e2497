using System.Reflection;

namespace SafeTasks.Contracts.Tests;

/// <summary>A built release, loaded as a running process would have it.</summary>
internal sealed class Deployed
{
    public Deployed(Release release)
    {
        Built = release.Build();
        Assembly = Built.Load(release.Libraries);
    }

    public BuildResult Built { get; }

    public Assembly Assembly { get; }

    public TaskCatalog Catalog => (TaskCatalog)Assembly.GetType("SafeTasks.Generated.AppTasks")!.GetProperty("Catalog")!.GetValue(null)!;

    /// <summary>The bytes of the release's own closure.</summary>
    public byte[] Write(SafeTaskSerializerOptions? options = null) =>
        SafeTaskSerializer.Serialize((ITaskClosure)Assembly.GetType("Test")!.GetMethod("Run")!.Invoke(null, null)!, options);

    /// <summary>Reads bytes and writes them again, which makes closures of types without equality comparable.</summary>
    public byte[] Rewrite(byte[] bytes) => SafeTaskSerializer.Serialize(SafeTaskSerializer.Deserialize(bytes, Catalog));

    public SafeTaskSerializationException Refuse(byte[] bytes) =>
        Assert.Throws<SafeTaskSerializationException>(() => SafeTaskSerializer.Deserialize(bytes, Catalog));
}
