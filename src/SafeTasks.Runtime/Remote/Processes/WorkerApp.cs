using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace SafeTasks.Engine.Remote;

/// <summary>
/// How to start the running app again, as a worker process. It is started as it was, so .NET finds the same assemblies, native libraries
/// and shared frameworks. An engine names its own assembly in <see cref="HookVariable"/>, and that assembly's <c>StartupHook</c> serves
/// attempts and then ends the process, so the app's <c>Main</c> never runs.
/// </summary>
/// <param name="Program">The <c>dotnet</c> command, or the app's own executable if it is self-contained or a single file.</param>
/// <param name="Files">Null for the app's own executable, which needs no arguments.</param>
internal sealed record WorkerApp(string Program, WorkerApp.AppFiles? Files)
{
    public const string HookVariable = "DOTNET_STARTUP_HOOKS";

    public const string NeedsWholeApp = "A worker process loads the app's assemblies by name.";

    private const string HookSwitch = "System.StartupHookProvider.IsSupported";

    /// <summary>False in a project with <c>PublishAot</c> or <c>PublishTrimmed</c>, even before it is published.</summary>
    public static bool AllowsHooks => !AppContext.TryGetSwitch(HookSwitch, out var isOn) || isOn;

    /// <param name="engine">Who asks, for the error.</param>
    /// <exception cref="NotSupportedException">The app was trimmed, or compiled to native code.</exception>
    public static WorkerApp Find(string engine)
    {
        var root = Path.GetFullPath(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        var dotnet = Path.Join(root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        if (AppContext.GetData("FX_DEPS_FILE") is string { Length: > 0 } && File.Exists(dotnet) && AppFiles.Find() is { } files)
            return new(dotnet, files);

        if (AllowsHooks && RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessPath is { } executable)
            return new(executable, Files: null);

        throw new NotSupportedException(
            $"{engine} cannot be used in a Native AOT or trimmed app, or one that turns StartupHookSupport off, because its worker " +
            "processes load the app's assemblies. Publish the app without those settings, or use another engine.");
    }

    /// <summary>What <c>dotnet</c> needs. Under a test host, the entry assembly is the host's and the rest are the tests'.</summary>
    internal sealed record AppFiles(string EntryAssembly, string RuntimeConfig, string? Dependencies)
    {
        private const string DependenciesSuffix = ".deps.json";

        public string[] Arguments => Dependencies is null
            ? ["exec", "--runtimeconfig", RuntimeConfig, EntryAssembly]
            : ["exec", "--runtimeconfig", RuntimeConfig, "--depsfile", Dependencies, EntryAssembly];

        [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An empty location is how a single file is told.")]
        public static AppFiles? Find()
        {
            if (Assembly.GetEntryAssembly()?.Location is not { Length: > 0 } entry)
                return null;

            // The app's comes before those of the frameworks, and is listed even if there is no such file.
            var first = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0];
            var dependencies = File.Exists(first) ? first : null;
            var app = dependencies is null ? Path.ChangeExtension(entry, null) : dependencies[..^DependenciesSuffix.Length];
            var config = $"{app}.runtimeconfig.json";
            return File.Exists(config) ? new(entry, config, dependencies) : null;
        }

        /// <summary>What to use in place of <see cref="RuntimeConfig"/> if that does not allow hooks.</summary>
        public string ReadConfigWithHooks()
        {
            var config = JsonNode.Parse(File.ReadAllText(RuntimeConfig))!;
            var properties = config["runtimeOptions"]!["configProperties"] ??= new JsonObject();
            properties[HookSwitch] = true;
            return config.ToJsonString();
        }
    }
}
