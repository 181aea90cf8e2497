using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.IO.Pipes;
using SafeTasks.Engine.Remote;
using SafeTasks.Isolation;

/// <summary>Where a worker process begins and ends. .NET calls this by name, in no namespace, before the app's <c>Main</c>.</summary>
[RequiresUnreferencedCode(WorkerApp.NeedsWholeApp), RequiresDynamicCode(WorkerApp.NeedsWholeApp)]
internal static class StartupHook
{
    public static void Initialize()
    {
        var handles = Environment.GetEnvironmentVariable(FramePipe.HandlesVariable)!.Split(' ');

        // A program that a task starts is no worker.
        Environment.SetEnvironmentVariable(FramePipe.HandlesVariable, null);
        Environment.SetEnvironmentVariable(WorkerApp.HookVariable, null);

        var worker = new IsolatedWorker(new FramePipe(
            new AnonymousPipeClientStream(PipeDirection.In, handles[0]), new AnonymousPipeClientStream(PipeDirection.Out, handles[1])));
        worker.ServeUntilDriverLeaves();

        // The driver may be dead, so nobody else can end a process whose resources or exit handlers hang.
        new Thread(KillIfStillHere) { IsBackground = true }.Start();
        worker.StopAsync().GetAwaiter().GetResult();
        Environment.Exit(0);
    }

    private static void KillIfStillHere()
    {
        Thread.Sleep(IsolatedWorker.StopTimeout);
        Process.GetCurrentProcess().Kill();
    }
}
