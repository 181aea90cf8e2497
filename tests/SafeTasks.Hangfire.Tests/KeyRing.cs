using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.Extensions.DependencyInjection;

namespace SafeTasks.Hangfire.Tests;

/// <summary>ASP.NET Core's own keys, in a folder that several servers share.</summary>
internal sealed class KeyRing : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    /// <summary>The options of a server that starts now.</summary>
    public SafeTaskSerializerOptions Options(string purpose = "jobs") =>
        new() { Protector = DataProtectionProvider.Create(_folder).CreateProtector(purpose) };

    /// <summary>Adds the key that servers use from their next start.</summary>
    public Guid AddKey()
    {
        using var services = new ServiceCollection().AddDataProtection().PersistKeysToFileSystem(_folder).Services.BuildServiceProvider();
        return services.GetRequiredService<IKeyManager>().CreateNewKey(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddDays(90)).KeyId;
    }

    public void Remove(Guid key) => _folder.GetFiles($"*{key}*").Single().Delete();

    public void Dispose() => _folder.Delete(recursive: true);
}
