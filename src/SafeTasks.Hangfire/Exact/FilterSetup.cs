using System.Reflection;
using System.Runtime.CompilerServices;
using Hangfire;
using Hangfire.Common;
using Hangfire.Logging;

namespace SafeTasks.Hangfire.Exact;

/// <summary>Gives Hangfire the two filters when an assembly is loaded, so that an app has nothing to register.</summary>
internal static class FilterSetup
{
    private static readonly Lazy<bool> Installed = new(Install);

    /// <summary>Meanwhile a <see cref="LateLog"/> would find only itself.</summary>
    public static bool IsMakingDefaults { get; private set; }

    public static void Ensure() => _ = Installed.Value;

    private static bool Install()
    {
        MakeDefaultFilters();

        // An app may clear the global filters, or name them in a provider of its own. Hangfire drops the duplicates.
        var own = new JobFilterCollection();
        foreach (var filters in new[] { GlobalJobFilters.Filters, own })
        {
            filters.Add(RestoringFilter.Instance);
            filters.Add(StoringFilter.Instance);
        }

        JobFilterProviders.Providers.Add(own);
        return true;
    }

    // Hangfire's default filters keep the logger that they were made with. Before the app has set one, that would silence every retry.
    private static void MakeDefaultFilters()
    {
        var current = typeof(LogProvider).GetField("_currentLogProvider", BindingFlags.NonPublic | BindingFlags.Static);
        if (current is null || current.GetValue(null) is not null)
            return;

        IsMakingDefaults = true;
        LogProvider.SetCurrentLogProvider(new LateLogProvider());
        RuntimeHelpers.RunClassConstructor(typeof(GlobalJobFilters).TypeHandle);
        if (current.GetValue(null) is LateLogProvider)
            LogProvider.SetCurrentLogProvider(null);
        IsMakingDefaults = false;
    }

    private sealed class LateLogProvider : ILogProvider
    {
        public ILog GetLogger(string name) => new LateLog(name);
    }
}
