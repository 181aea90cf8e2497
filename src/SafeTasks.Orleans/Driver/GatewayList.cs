using System.Diagnostics;
using System.Reflection;
using Microsoft.Extensions.Logging;

namespace SafeTasks.Cluster;

/// <summary>
/// Has an Orleans client read its list of gateways now. By itself it does so once a minute, or when all its connections have
/// closed, and those to a frozen silo never close. A shorter period would have every driver poll the membership store.
/// </summary>
internal sealed class GatewayList
{
    private static readonly TimeSpan MinInterval = TimeSpan.FromSeconds(1);

    private readonly Action? _refresh;
    private long _refreshedAt;

    public GatewayList(IServiceProvider services, ILogger logger)
    {
        // Orleans has no public way to ask. A driver inside a silo has no such service, and needs none.
        var type = typeof(IClusterClient).Assembly.GetType("Orleans.Messaging.GatewayManager");
        var method = type?.GetMethod("ExpediteUpdateLiveGatewaysSnapshot", BindingFlags.Instance | BindingFlags.NonPublic, Type.EmptyTypes);
        if (type is null || method?.ReturnType != typeof(void))
            logger.CannotRefreshGateways();
        else if (services.GetService(type) is { } manager)
            _refresh = method.CreateDelegate<Action>(manager);
    }

    /// <summary>Returns at once. Orleans reads the list in the background.</summary>
    public void Refresh()
    {
        if (Stopwatch.GetElapsedTime(Volatile.Read(ref _refreshedAt)) < MinInterval)
            return;

        Volatile.Write(ref _refreshedAt, Stopwatch.GetTimestamp());
        _refresh?.Invoke();
    }
}
