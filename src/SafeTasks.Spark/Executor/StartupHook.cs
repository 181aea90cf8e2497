using SafeTasks.Engine.Remote;
using SafeTasks.Spark;

/// <summary>.NET calls this before the app's <c>Main</c>, in a process that the <see cref="Launcher"/> started. It never returns.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1050:Declare types in namespaces", Justification = ".NET requires it.")]
internal static class StartupHook
{
    public static void Initialize()
    {
        // A program that a task starts is not a worker.
        var pipes = Environment.GetEnvironmentVariable(WorkerProcess.PipesVariable);
        Environment.SetEnvironmentVariable(WorkerProcess.PipesVariable, null);
        Environment.SetEnvironmentVariable(WorkerApp.HookVariable, null);
        Environment.Exit((pipes is null ? Daemon.RunAsync() : Worker.RunAsync(pipes)).GetAwaiter().GetResult());
    }
}
