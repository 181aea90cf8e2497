using System.Runtime.InteropServices;

namespace SafeTasks.Spark;

/// <summary>Says in our words what Spark reports of a Python worker that never was one.</summary>
internal static class ExecutorErrors
{
    private static string InstallRuntime =>
        $"Install the .NET {Environment.Version.Major} runtime on every executor, on its PATH or in DOTNET_ROOT, " +
        "or publish the app self-contained.";

    public static string? Explain(string serverText) => serverText switch
    {
        _ when Has(serverText, Launcher.NoDotnet) => $"An executor has no .NET. {InstallRuntime}",
        _ when Has(serverText, "You must install or update .NET") =>
            $"An executor lacks the version of .NET, or a shared framework, that the app needs. ServerText says which. {InstallRuntime}",
        _ when Has(serverText, "Error from python worker") || Has(serverText, $"{Launcher.FileName}\"") =>
            "An executor could not start the app as a worker. ServerText has what it printed. Executors need /bin/sh, and a " +
            $"self-contained app must be built for their system; this one runs on {RuntimeInformation.RuntimeIdentifier}.",
        _ when Has(serverText, "Python worker exited unexpectedly") =>
            "The process that runs SafeTasks' workers on an executor died, on every attempt. It may have been killed for lack of " +
            "memory: raise spark.executor.memoryOverhead, and look in the executor's log.",
        _ => null,
    };

    private static bool Has(string text, string part) => text.Contains(part, StringComparison.Ordinal);
}
