using Hangfire;
using Hangfire.InMemory;

namespace Shop;

/// <summary>On the oldest Hangfire the apps only host other programs, so no storage has to outlive them.</summary>
internal static class Storages
{
    public static TimeSpan Poll => TimeSpan.FromMilliseconds(100);

    public static JobStorage Open(string address, TimeSpan lease) => new InMemoryStorage();
}
