using System.Text;
using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests.Files;

public abstract class ReadLinesTestBase : IDisposable
{
    protected LocalEngine Engine { get; } = new(new LocalEngineOptions { Parallelism = 2, RetryDelay = TimeSpan.Zero });

    protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        GC.SuppressFinalize(this);
        Engine.Dispose();
        Folder.Dispose();
    }

    protected static Encoding Named(string name) => CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

    /// <summary>The default comparison of strings is by culture, which overlooks NULs and byte-order marks.</summary>
    protected static void AssertLines(IEnumerable<string> expected, IEnumerable<string> actual) =>
        Assert.Equal(expected, actual, StringComparer.Ordinal);

    protected Task<IReadOnlyList<string>> ReadAsync(string name, Encoding encoding = null, int? partitions = null) =>
        Engine.ReadLines(Folder[name], encoding, partitions).CollectAsync();

    protected async Task<string> RefusalAsync(string name, Encoding encoding = null, int? partitions = null)
    {
        var lines = Engine.ReadLines(Folder[name], encoding, partitions);
        var error = await Assert.ThrowsAsync<SafeTaskFailedException>(() => lines.CountAsync());
        Assert.StartsWith($"'{Folder[name]}' ", error.ExceptionMessage);
        return error.ExceptionMessage;
    }
}
