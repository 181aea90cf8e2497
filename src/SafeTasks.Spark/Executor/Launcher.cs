using SafeTasks.Engine.Remote;

namespace SafeTasks.Spark;

/// <summary>The script that Spark runs in place of Python, and that the daemon runs for each worker.</summary>
internal static class Launcher
{
    public const string FileName = "safetasks-worker";

    /// <summary>What the script says if it finds no .NET. Spark passes that on.</summary>
    public const string NoDotnet = "SafeTasks found no dotnet command";

    public static string Path => System.IO.Path.Join(AppContext.BaseDirectory, FileName);

    /// <summary>For an app that has its own runtime.</summary>
    public static string ForExecutable(string name) => $"{Preamble}exec {InApp(name)}\n";

    /// <param name="files">Names within the app's folder.</param>
    /// <param name="driversDotnet">The last place to look, which serves a Spark on the driver's machine.</param>
    public static string ForDotnet(WorkerApp.AppFiles files, string? driversDotnet)
    {
        var arguments = string.Join(' ', files.Arguments.Select(word => word is "exec" or ['-', '-', ..] ? word : InApp(word)));
        return Preamble + $$"""
            for dotnet in "${DOTNET_ROOT:+$DOTNET_ROOT/dotnet}" "$(command -v dotnet)" {{Quote(driversDotnet ?? "")}}; do
              [ -x "$dotnet" ] && exec "$dotnet" {{arguments}}
            done
            echo '{{NoDotnet}}' >&2
            exit 1

            """.ReplaceLineEndings("\n");
    }

    private static string Preamble =>
        $"#!/bin/sh\napp=${{0%/*}}\nexport {WorkerApp.HookVariable}={typeof(Launcher).Assembly.GetName().Name}\n";

    private static string InApp(string name) => $"\"$app\"/{Quote(name)}";

    private static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
